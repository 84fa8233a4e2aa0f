import { shortOutput } from '../src/core/checks/short-output.js';
import { UserError } from '../src/core/errors.js';
import { LOCAL_HOST } from '../src/core/ids.js';
import { withRelativePaths } from '../src/core/paths/checkout-paths.js';
import { headline } from '../src/core/text.js';
import type { Answer, VerifyRequest } from '../src/core/turns/requests.js';
import { verifyReplySchema, type ReportedFinding } from '../src/core/verify/findings.js';
import { showCommits } from '../src/git/history.js';
import { checkoutTargetAt } from '../src/git/worktree/prepare.js';
import { askStructured } from '../src/models/structured.js';
import { verifyPrompt } from '../src/prompts/verify.js';
import { readSharedNotes } from '../src/records/knowledge.js';
import { commitTransferFor } from './commit-transfer.js';
import type { Dependencies } from './dependencies.js';
import { withHeartbeats } from './support/in-flight.js';
import { requireOwnRun } from './support/own-run.js';
import { TurnRunner } from './support/turn-runner.js';
import { useByTask, Workspace } from './support/workspace.js';

export function createVerifyActivities(dependencies: Dependencies) {
  return {
    /** One agent tries a change, in a checkout that is thrown away. */
    verify(request: VerifyRequest): Promise<Answer<ReportedFinding[]>> {
      requireOwnRun(dependencies, request.brief.context);
      return withHeartbeats((signal) => verify(dependencies, request, signal));
    },
  };
}

async function verify(
  dependencies: Dependencies,
  request: VerifyRequest,
  signal: AbortSignal,
): Promise<Answer<ReportedFinding[]>> {
  const { repository, pool, host } = dependencies;
  const { brief, agent, change } = request;
  const { context, task } = brief;
  if (host !== LOCAL_HOST) await commitTransferFor(dependencies, context).fetch(change.commit);
  const turns = new TurnRunner(dependencies, context);
  const hasShell = turns.accessOf(agent) === 'shell';
  const [diff, shared] = await Promise.all([
    showCommits(repository, [change.commit]),
    readSharedNotes(repository.root, context),
  ]);

  return pool.borrow('read', async (worktree) => {
    const workspace = await Workspace.open(dependencies, worktree, useByTask(context, task.id, signal));
    const target = await checkoutTargetAt(repository, context.branch, change.commit);
    const failure = await workspace.prepare(target, context.setup, 'check');
    if (failure) {
      throw new UserError(`could not start, since ${failure.reason}: ${headline(shortOutput(failure, 300))}`);
    }

    const turn = {
      ...{ kind: 'verify' as const, source: `${task.id}/verify`, about: task.prompt, worktree, signal },
      mayRun: true,
      env: await workspace.environment.overrides(),
      facts: { run: context.run, task: task.id },
    };
    const answer = await askStructured(
      (prompt, schema, session) => turns.runAgent(agent, { ...turn, prompt, schema, session }),
      { prompt: verifyPrompt(request, { diff, shared, hasShell }), schema: verifyReplySchema },
    );
    if (answer.reply === null) return answer;
    // The commands run in another checkout. An agent that the user denies a shell must not get one through Swarm.
    const reply = answer.reply.findings.map((finding) => ({
      ...finding,
      command: hasShell ? withRelativePaths(finding.command, [worktree.path]) : '',
    }));
    return { ...answer, reply };
  });
}
