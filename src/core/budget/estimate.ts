// What a plan will cost, as far as that can be known before it starts.
import * as z from 'zod';
import { count } from '../text.js';
import { dollars } from './usage.js';

export const estimateSchema = z.object({
  turns: z.number().describe('The turns of work and of verifying, without repairs and meetings'),
  past_tasks: z.number().describe('How many earlier tasks of this repository the next two fields are based on'),
  usd: z.number().nullable().describe('Null if the price of no earlier task is known'),
  agents_ms: z.number().nullable(),
});
export type Estimate = z.infer<typeof estimateSchema>;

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
