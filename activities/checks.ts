import type { LandingRequest, Verdict } from '../src/core/landing/merge-queue.js';
import type { RunContext } from '../src/core/run/context.js';
import { list } from '../src/core/text.js';
import { carryInto } from '../src/git/worktree/carry.js';
import { checkoutTargetAt } from '../src/git/worktree/prepare.js';
import { ensureSetUp } from '../src/git/worktree/setup.js';
import type { CommandFailure } from '../src/process/shell.js';
import { CheckCache } from '../src/state/check-cache.js';
import { RunLog } from '../src/state/run-log.js';
import type { Dependencies } from './dependencies.js';
import { runLoggedCommands, type CommandContext } from './support/commands.js';
import { withHeartbeats } from './support/in-flight.js';
import { waitForDiskSpace } from './support/retry-policy.js';

interface CheckRun extends Pick<CommandContext, 'limitMs' | 'tasks'> {
  branch: string;
  commit: string;
  setup: string[];
  checks: string[];
  isBaseline?: boolean;
}

const MAX_OUTPUTS = 100;

type Failure = CommandFailure & { kind: 'setup' | 'check' };

export function createCheckActivities(dependencies: Dependencies) {
  const { repository, state, pool, settingsOf } = dependencies;
  const cache = new CheckCache(state);

  function runInWorktree({
    branch,
    commit,
    setup,
    checks,
    isBaseline,
    ...commandContext
  }: CheckRun): Promise<Failure | null> {
    return withHeartbeats((signal) =>
      pool.borrow('check', async (worktree) => {
        const run = async (kind: Failure['kind'], commands: string[]) => {
          const failure = await runLoggedCommands(dependencies, kind, commands, {
            ...commandContext,
            signal,
            cwd: worktree.path,
          });
          return failure && { ...failure, kind };
        };
        await waitForDiskSpace(state, signal);
        await worktree.checkOut(await checkoutTargetAt(repository, branch, commit));
        await carryInto(
          worktree,
          commandContext.tasks.flatMap((task) => settingsOf(task.run).carry),
        );
        const failure =
          (await ensureSetUp(worktree, commit, setup, () => run('setup', setup))) ?? (await run('check', checks));
        if (!failure) await cache.recordPass(commit, checks);
        if (isBaseline && failure?.kind !== 'setup') {
          await cache.recordOutputs((await worktree.newFiles({ byFolder: true })).slice(0, MAX_OUTPUTS));
        }
        return failure;
      }),
    );
  }

  return {
    /** Returns null if all of `checks` pass on `commit`. */
    async runChecks(
      branch: string,
      commit: string,
      checks: string[],
      batch: LandingRequest[],
    ): Promise<Verdict | null> {
      const setup = batch.at(-1)?.setup ?? [];
      const limitMs = Math.max(...batch.map(({ checkLimitMs }) => checkLimitMs));
      const failure = await runInWorktree({ branch, commit, setup, checks, limitMs, tasks: batch });
      return failure && { outcome: 'check_failed', reason: failure.reason, output: failure.output };
    },

    /** Runs the baseline checks on the tip of the team branch, unless they have already passed on that commit. */
    async checkBranch({
      run,
      branch,
      setup,
      checks,
      limits,
    }: RunContext): Promise<{ failure: Failure | null; outputs: string[] }> {
      const { commit } = await repository.existingBranch(branch);
      if (cache.havePassed(commit, checks)) return { failure: null, outputs: cache.outputs };
      new RunLog(state, run).step('run', `checking before any change: ${list(checks, 3)}`);
      const commandContext = { limitMs: limits.check, tasks: [{ run, task: 'run' }] };
      const failure = await runInWorktree({ branch, commit, setup, checks, isBaseline: true, ...commandContext });
      return { failure, outputs: cache.outputs };
    },
  };
}
