// Who spent their time on what during a run.
import * as z from 'zod';
import type { TaskReport } from '../task/task.js';
import { timestamp } from '../views/run-view.js';
import { timeUseOf } from './time-spent.js';

/** `lease` is the wait for a lease, and `agent` is the wait for an agent. */
export const phaseSchema = z.enum(['lease', 'agent', 'work', 'landing', 'meeting']);
export type Phase = z.infer<typeof phaseSchema>;

/** Records that a workflow entered a phase. If `phase` is null, the workflow left its last phase. */
export const phaseChangeSchema = z.object({
  at: z.number(),
  workflow: z.string(),
  subject: z.string(),
  phase: phaseSchema.nullable(),
  agents: z.array(z.string()),
});
export type PhaseChange = z.infer<typeof phaseChangeSchema>;

export const spanSchema = z.object({
  subject: z.string().describe('The id of a task or meeting'),
  phase: phaseSchema,
  agent: z.string().nullable().describe('For a wait, the agent that then took the task; null until an agent takes it'),
  from: z.string(),
  to: z.string().nullable().describe('Null until the phase ends'),
});
export type Span = z.infer<typeof spanSchema>;

export function phaseOfTask({ status, waitingOn }: TaskReport): Phase | null {
  const use = timeUseOf({ status, waitingOn });
  if (status === 'waiting') return use === 'person_wait' ? null : use === 'lease_wait' ? 'lease' : 'agent';
  return status === 'running' ? 'work' : status === 'landing' ? 'landing' : null;
}

/**
 * Returns the spans in order of their start. A crash can lose a workflow's last phase change, so a span that is still
 * open ends at `endedAt`.
 */
export function spansOf(changes: readonly PhaseChange[], endedAt: number | null): Span[] {
  const later = new Map<string, { at: number; agents: string[] }>();
  const lastFirst = changes.toReversed().flatMap(({ at, subject, phase, agents: own }) => {
    const next = later.get(subject);
    const agents = own.length > 0 ? own : (next?.agents ?? []);
    later.set(subject, { at, agents });
    if (phase === null) return [];
    const times = { from: new Date(at).toISOString(), to: timestamp(next?.at ?? endedAt) };
    return (agents.length > 0 ? agents.toReversed() : [null]).map((agent) => ({ subject, phase, agent, ...times }));
  });
  return lastFirst.reverse();
}
