import * as z from 'zod';

/** One line of a run's log: a step of Swarm's own, or output of an agent or command. */
export const logEntrySchema = z.object({
  at: z.iso.datetime(),
  kind: z.enum(['progress', 'output']),
  /** A task, a meeting or `run`. */
  source: z.string(),
  text: z.string(),
});
export type LogEntry = z.infer<typeof logEntrySchema>;
