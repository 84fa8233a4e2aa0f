import type { Estimate } from '../budget/estimate.js';
import type { RunContext } from './context.js';
import type { RunState } from './state.js';

const MAX_PAST_TASKS = 50;

type Plan = Pick<RunContext, 'verify' | 'bestOf'>;

/** `pastRuns` are newest first. An earlier task's repairs are part of its cost, so the estimate includes the usual ones. */
export function estimateFor(plan: Plan, tasks: number, pastRuns: readonly RunState[]): Estimate {
  const past = pastRuns
    .flatMap(({ context, tasks }) =>
      tasks.map(({ status, progress }) => ({ status, progress, turns: turnsPerTask(context) })),
    )
    .filter(({ status, progress }) => status === 'landed' && progress.agent !== null)
    .slice(0, MAX_PAST_TASKS);
  const turns = tasks * turnsPerTask(plan);
  const scaled = (amountOf: (task: (typeof past)[number]) => number | null | undefined) => {
    const known = past.filter((task) => typeof amountOf(task) === 'number');
    const sum = (valueOf: typeof amountOf) => known.reduce((total, task) => total + (valueOf(task) ?? 0), 0);
    return known.length === 0 ? null : (turns * sum(amountOf)) / sum((task) => task.turns);
  };
  return {
    turns,
    past_tasks: past.length,
    usd: scaled(({ progress: { usage } }) => (usage.unpriced_turns > 0 ? null : usage.usd)),
    agents_ms: scaled(({ progress }) => progress.time?.agents),
  };
}

function turnsPerTask({ verify = false, bestOf = 1 }: Plan): number {
  return bestOf * (verify ? 2 : 1);
}
