import * as z from 'zod';
import { keyword } from '../validation/fields.js';

/** Most pressing first. */
export const PRIORITIES = ['urgent', 'high', 'medium', 'low'] as const;
export const prioritySchema = z.enum(PRIORITIES);
/** As people write it: in any letter case, and with `normal` for medium. */
export const writtenPriority = keyword([...PRIORITIES, 'normal']).transform((word) =>
  word === 'normal' ? 'medium' : word,
);
export type Priority = z.infer<typeof prioritySchema>;

/** Only work that is high, or has no other priority, can be urgent. */
export function priorityOf(written: Priority | null, urgent: boolean): Priority {
  return urgent && (written ?? 'high') === 'high' ? 'urgent' : (written ?? 'medium');
}

/** 0 for the most pressing. */
export function rankOf(priority: Priority): number {
  return PRIORITIES.indexOf(priority);
}

/** How many later arrivals may go before a waiter. After that only urgent ones may, so none starves. */
export const MAX_OVERTAKES = 8;

export interface Queued {
  priority: Priority;
  overtaken: number;
}

/** The order in which to serve waiters that are given oldest first. */
export function inQueueOrder<T extends Queued>(waiters: readonly T[]): T[] {
  const rank = ({ priority, overtaken }: T) =>
    priority !== 'urgent' && overtaken >= MAX_OVERTAKES ? 0.5 : rankOf(priority);
  return waiters.toSorted((a, b) => rank(a) - rank(b));
}

/** Takes `served` out of the queue, and counts that against each older waiter that wanted the same thing. */
export function dequeue<T extends Queued>(waiters: T[], served: T, competes: (waiter: T) => boolean): void {
  const place = waiters.indexOf(served);
  for (const older of waiters.slice(0, place)) if (competes(older)) older.overtaken++;
  waiters.splice(place, 1);
}
