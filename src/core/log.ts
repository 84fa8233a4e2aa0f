import * as z from 'zod';

/** Where the router sent one call. */
const callSchema = z.object({
  class: z.string(),
  /** The route that answered; null if none did. */
  route: z.string().nullable(),
  /** One that was not `tried` has no key, is not local, or is known to be down. */
  passed_over: z.array(z.object({ route: z.string(), kind: z.string(), reason: z.string(), tried: z.boolean() })),
});
export type CallRecord = z.infer<typeof callSchema>;

/** One line of a run's log: a step of Swarm's own, or output of an agent or command. */
export const logEntrySchema = z.object({
  at: z.iso.datetime(),
  kind: z.enum(['progress', 'output']),
  /** A task, a meeting or `run`. */
  source: z.string(),
  text: z.string(),
  call: callSchema.optional(),
});
export type LogEntry = z.infer<typeof logEntrySchema>;
