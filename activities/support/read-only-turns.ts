// Read-only turns: a question goes to one agent, or to the first route that answers.
import { accountsOf, chairRoutes, hasOwnRoutes } from '../../src/agents/accounts/team-accounts.js';
import { addUsage, NO_USAGE } from '../../src/core/budget/usage.js';
import { LOCAL_HOST } from '../../src/core/ids.js';
import type { RunContext } from '../../src/core/run/context.js';
import { usesAttempt } from '../../src/core/turns/failures.js';
import type { TurnKind } from '../../src/core/turns/kind.js';
import type { Answer } from '../../src/core/turns/requests.js';
import { carryInto } from '../../src/git/worktree/carry.js';
import { checkoutTargetAt } from '../../src/git/worktree/prepare.js';
import { checkOutSubmodules } from '../../src/git/worktree/submodules.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import { route } from '../../src/models/router.js';
import { askStructured, type Question } from '../../src/models/structured.js';
import type { ModelTarget } from '../../src/models/target.js';
import type { Dependencies } from '../dependencies.js';
import { localRulesFor } from './agent-settings.js';
import { Conversation } from './conversation.js';
import { TurnRunner, type TurnSpec } from './turn-runner.js';
import { environmentIn, useByTask, Workspace } from './workspace.js';

/** The commit that a read-only turn sees, and the purpose of the turn. */
export interface ReadOnlyTurn {
  context: RunContext;
  commit: string;
  kind: TurnKind;
  signal: AbortSignal;
  facts: Omit<TurnSpec['facts'], 'run'>;
  /** Whether the checkout is set up, and the agent may do there what it may do on a task. */
  mayRun?: boolean;
}

type AskOnce = (
  question: Pick<TurnSpec, 'prompt' | 'followUp' | 'schema' | 'session'>,
) => ReturnType<TurnRunner['runAgent']>;

/** Each turn gets its own checkout, so nothing that an agent writes there reaches other agents or the branch. */
export function withAgent<T>(
  dependencies: Dependencies,
  agent: string,
  turn: ReadOnlyTurn,
  use: (askOnce: AskOnce) => Promise<T>,
): Promise<T> {
  return dependencies.pool.borrow('read', async (worktree) => use(await prepare(dependencies, agent, turn, worktree)));
}

async function prepare(
  dependencies: Dependencies,
  agent: string,
  turn: ReadOnlyTurn,
  worktree: Worktree,
): Promise<AskOnce> {
  const { context, commit, signal, mayRun } = turn;
  const target = await checkoutTargetAt(dependencies.repository, context.branch, commit);
  const localRules = localRulesFor(dependencies, context.run);
  if (mayRun) {
    const workspace = await Workspace.open(dependencies, worktree, {
      ...useByTask(context, 'run', signal),
      localRules,
    });
    // Without its dependencies, the agent can still read.
    const failure = await workspace.prepare(target, context.setup, 'check');
    if (failure) workspace.log(failure.reason);
  } else {
    await worktree.checkOut(target);
    await checkOutSubmodules(worktree);
    await carryInto(worktree, localRules);
  }
  const spec = { ...specFor(turn, agent), worktree, env: await (await environmentIn(worktree)).overrides() };
  return (question) => new TurnRunner(dependencies, context).runAgent(agent, { ...spec, ...question });
}

export async function askAgent<Reply>(
  dependencies: Dependencies,
  agent: string,
  turn: ReadOnlyTurn,
  question: Question<Reply>,
): Promise<Answer<Reply>> {
  const answer = await withAgent(dependencies, agent, turn, (askOnce) =>
    askStructured((prompt, schema, session) => askOnce({ prompt, schema, session }), question),
  );
  turn.signal.throwIfAborted();
  return answer;
}

/** Like `askAgent`, but continues the agent's conversation at this meeting, where its CLI can. */
export async function askAttendee<Reply>(
  dependencies: Dependencies,
  { agent, meeting }: { agent: string; meeting: string },
  turn: ReadOnlyTurn,
  question: Question<Reply>,
): Promise<Answer<Reply>> {
  // Another host never learns that a run has ended, so it could not free the worktree.
  if (dependencies.host !== LOCAL_HOST || !new TurnRunner(dependencies, turn.context).keepsConversations(agent)) {
    return askAgent(dependencies, agent, turn, question);
  }
  const conversation = new Conversation(dependencies, turn.context.run, agent);
  const earlier = conversation.sessionAt(meeting);
  const worktree = conversation.claimWorktree();
  const askOnce = await prepare(dependencies, agent, turn, worktree);
  const answer = await askStructured(async (prompt, schema, session, followUp) => {
    const outcome = await askOnce({ prompt, schema, followUp, session: session ?? earlier });
    if (outcome.session && !outcome.failure) await conversation.save(meeting, outcome.session, worktree);
    return outcome;
  }, question);
  turn.signal.throwIfAborted();
  return answer;
}

/** The routes through the agents in `lastResorts` are tried last. `agent` is the one that answered, if it was no model. */
export async function askRoutes<Reply>(
  dependencies: Dependencies,
  turn: ReadOnlyTurn,
  question: Question<Reply>,
  lastResorts: string[] = [],
): Promise<Answer<Reply> & { agent?: string }> {
  const turns = new TurnRunner(dependencies, turn.context);
  const routing = turns.routing({ ...turn, source: turn.kind });
  const isLast = (name: string) => Number(lastResorts.some((agent) => name === `agent/${agent}`));
  const lookUp = { root: dependencies.repository.root, signal: turn.signal };
  const accounts = hasOwnRoutes(turns.settings) ? undefined : await accountsOf(turns.settings, lookUp);
  const routes = chairRoutes(turns.settings, routing.callClass, accounts).toSorted((a, b) => isLast(a) - isLast(b));
  const askProvider = (target: ModelTarget) => {
    const spec = specFor(turn, target.route);
    return askStructured(
      (prompt, schema) => turns.runModel(target, { ...spec, prompt, schema, session: null }),
      question,
    );
  };

  let usage = NO_USAGE;
  let agent: string | undefined;
  const outcome = await route<Reply>(routing, routes, async (target) => {
    const answer = await ('agent' in target
      ? askAgent(dependencies, target.agent, turn, question)
      : askProvider(target));
    usage = addUsage(usage, answer.usage);
    agent = 'agent' in target ? target.agent : undefined;
    return 'reason' in answer
      ? { failure: { kind: answer.kind, reason: answer.reason, retryAt: answer.retryAt, output: '' } }
      : { value: answer.reply };
  });
  turn.signal.throwIfAborted();
  if (!outcome.failure) return { reply: outcome.value, usage, agent };

  // A bad answer shows that some route works, so the run falls back to a rule instead of waiting for quota.
  const { kind, reason, retryAt } = outcome.failure;
  const isWorthWaiting = kind !== 'quota' || !outcome.misses.some((miss) => usesAttempt(miss.kind));
  return { reply: null, kind: isWorthWaiting ? kind : 'failed', reason, retryAt, usage };
}

function specFor(
  { context, kind, signal, facts, mayRun }: ReadOnlyTurn,
  who: string,
): Omit<TurnSpec, 'prompt' | 'schema' | 'session'> {
  return { kind, signal, mayRun, source: `${kind}/${who}`, facts: { run: context.run, ...facts } };
}
