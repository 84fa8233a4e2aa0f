import * as z from 'zod';
import { keyword } from '../validation/fields.js';

/** Highest priority first. */
export const PRIORITIES = ['urgent', 'high', 'medium', 'low'] as const;
export const prioritySchema = z.enum(PRIORITIES);
/** A priority as people write it: in any letter case, and with `normal` for medium. */
export const writtenPriority = keyword([...PRIORITIES, 'normal']).transform((word) =>
  word === 'normal' ? 'medium' : word,
);
export type Priority = z.infer<typeof prioritySchema>;

/** The `urgent` flag takes effect only if the given priority is high or missing. */
export function priorityOf(given: Priority | null, urgent: boolean): Priority {
  return urgent && (given ?? 'high') === 'high' ? 'urgent' : (given ?? 'medium');
}

/** Returns 0 for the highest priority. */
export function rankOf(priority: Priority): number {
  return PRIORITIES.indexOf(priority);
}

/** How many later requests may overtake a waiter. After that only urgent requests may, which prevents starvation. */
export const MAX_OVERTAKES = 8;

export interface Queued {
  priority: Priority;
  /** How many later requests were served before this one. */
  overtaken: number;
}

/** Sorts waiters into the order in which they are served. `waiters` must be oldest first. */
export function inQueueOrder<T extends Queued>(waiters: readonly T[]): T[] {
  const rank = ({ priority, overtaken }: T) =>
    priority !== 'urgent' && overtaken >= MAX_OVERTAKES ? 0.5 : rankOf(priority);
  return waiters.toSorted((a, b) => rank(a) - rank(b));
}

/** Removes `served` from the queue, and counts an overtake for each older waiter that wanted the same resource. */
export function dequeue<T extends Queued>(waiters: T[], served: T, competes: (waiter: T) => boolean): void {
  const index = waiters.indexOf(served);
  for (const older of waiters.slice(0, index)) if (competes(older)) older.overtaken++;
  waiters.splice(index, 1);
}
