// What a plan will cost, as far as that can be known before it starts.
import * as z from 'zod';
import type { RunContext } from '../run/context.js';
import type { RunState } from '../run/state.js';
import { count } from '../text.js';
import { dollars } from './usage.js';

const MAX_PAST_TASKS = 50;

export const estimateSchema = z.object({
  turns: z.number().describe('The turns of work and of verifying, without repairs and meetings'),
  past_tasks: z.number().describe('How many earlier tasks of this repository the next two fields are based on'),
  usd: z.number().nullable().describe('Null if the price of no earlier task is known'),
  agents_ms: z.number().nullable(),
});
export type Estimate = z.infer<typeof estimateSchema>;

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

export function describeEstimate({ turns, past_tasks, usd, agents_ms }: Estimate): string {
  const amounts = [
    usd !== null && dollars(usd),
    agents_ms !== null && `${count(Math.max(1, Math.round(agents_ms / 60_000)), 'minute')} of agents' time`,
  ].filter(Boolean);
  const guess =
    amounts.length > 0
      ? ` Judging by ${count(past_tasks, 'earlier task')}, that is about ${amounts.join(' and ')}.`
      : '';
  return `It takes ${count(turns, 'turn')}, plus any repairs.${guess}`;
}
