import * as z from 'zod';

/** Where the router sent one call. */
const callSchema = z.object({
  class: z.string(),
  /** The route that answered; null if none did. */
  route: z.string().nullable(),
  /**
   * The routes that were skipped or that failed. If `tried` is false, the route has no key, is not local, or is known
   * to be down.
   */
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
  /** The other tasks of the batch that this check also covers. */
  also: z.array(z.string()).optional(),
});
export type LogEntry = z.infer<typeof logEntrySchema>;

/** With `checks`, only the output of the task's checks and setup commands matches. */
export interface LogFilter {
  task?: string;
  checks?: boolean;
}

export function matchesFilter({ source, also = [] }: LogEntry, { task, checks = false }: LogFilter): boolean {
  const [owner = '', part] = source.split('/');
  return (task === undefined || [owner, ...also].includes(task)) && (!checks || part === 'check' || part === 'setup');
}

/**
 * Asks for the entries that start at the offset `from`. Without `from`, it asks for the last entries before the offset
 * `before`, which defaults to the end of the log.
 */
export interface LogQuery extends LogFilter {
  from?: number;
  before?: number;
  limit?: number;
}

export interface LogPage {
  entries: (LogEntry & { offset: number })[];
  /** Pass this as `before` to get the previous page. It is 0 if there is no previous page. */
  start: number;
  /** Pass this as `from` to get the next page. */
  next: number;
}
