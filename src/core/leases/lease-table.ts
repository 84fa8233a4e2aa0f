// Who may change which paths of one branch. Plain data, so that it survives continue-as-new; time is passed in.
import * as z from 'zod';
import { anyOverlap } from '../paths/overlap.js';
import { dequeue, inQueueOrder, prioritySchema, type Queued } from '../scheduling/priority.js';
import { list, unique } from '../text.js';

export const leaseRequestSchema = z.object({
  /** The unique id of this request. A task that queues again uses a new ticket, so late signals cannot affect it. */
  ticket: z.string(),
  workflow: z.string(),
  run: z.string(),
  task: z.string(),
  paths: z.array(z.string()).min(1),
  priority: prioritySchema,
  ttlMs: z.number().positive(),
  maxHoldMs: z.number().positive(),
  /**
   * The default is `exclusive`. A `shared` lease is for landing, and keeps out only exclusive ones. An `advisory` lease
   * keeps out nobody: it shows where a task works, and its heartbeats show that the task's host is alive.
   */
  mode: z.enum(['exclusive', 'shared', 'advisory']).optional(),
  /** Only one such lease is held at a time, whatever its paths. It is for repairing a change that broke another. */
  isSerial: z.boolean().optional(),
  /** What teammates are told about the task. It is absent for a private run. */
  title: z.string().optional(),
});
export type LeaseRequest = z.infer<typeof leaseRequestSchema>;
export type LeaseTerms = Pick<LeaseRequest, 'paths' | 'mode' | 'isSerial'>;

function areInConflict(a: LeaseTerms, b: LeaseTerms): boolean {
  if (a.mode === 'advisory' || b.mode === 'advisory' || (a.mode === 'shared' && b.mode === 'shared')) return false;
  return (a.isSerial === true && b.isSerial === true) || anyOverlap(a.paths, b.paths);
}

export interface Lease extends LeaseRequest {
  /** The fencing token: higher than that of every earlier grant. */
  token: number;
  grantedAt: number;
  renewedAt: number;
  /** Set after the holder has been asked to release the lease for urgent work. */
  interrupted?: true;
}

export interface LeaseTable {
  held: Lease[];
  /** Oldest first. */
  waiting: (LeaseRequest & Queued)[];
  lastToken: number;
}

export function emptyLeaseTable(): LeaseTable {
  return { held: [], waiting: [], lastToken: 0 };
}

export function requestLease(table: LeaseTable, request: LeaseRequest): void {
  const isKnown = [...table.held, ...table.waiting].some(({ ticket }) => ticket === request.ticket);
  if (!isKnown) table.waiting.push({ ...request, overtaken: 0 });
}

/** Releases a lease, or removes a request from the queue. */
export function releaseLease(table: LeaseTable, ticket: string): void {
  table.held = table.held.filter((lease) => lease.ticket !== ticket);
  table.waiting = table.waiting.filter((waiter) => waiter.ticket !== ticket);
}

export function renewLease(table: LeaseTable, ticket: string, now: number): void {
  const lease = table.held.find((each) => each.ticket === ticket);
  if (lease) lease.renewedAt = now;
}

/** Adds all of `paths` to a lease if nobody else holds any of them. It never waits, so it cannot deadlock. */
export function widenLease(table: LeaseTable, ticket: string, paths: readonly string[]): boolean {
  const lease = table.held.find((each) => each.ticket === ticket);
  // An agent that claims a file is told of an exclusive holder, even if it could start without the lease.
  const wanted: LeaseTerms = { paths: [...paths], mode: lease?.mode === 'advisory' ? 'shared' : lease?.mode };
  if (!lease || table.held.some((other) => other !== lease && areInConflict(other, wanted))) return false;
  lease.paths = unique([...lease.paths, ...paths]);
  return true;
}

/** Grants every request that conflicts with neither a held lease nor a request ahead of it in the queue. */
export function grantLeases(table: LeaseTable, now: number): Lease[] {
  const granted: Lease[] = [];
  for (let next = nextGrantable(table); next; next = nextGrantable(table)) {
    const lease = { ...leaseRequestSchema.parse(next), token: ++table.lastToken, grantedAt: now, renewedAt: now };
    dequeue(table.waiting, next, (other) => areInConflict(other, lease));
    table.held.push(lease);
    granted.push(lease);
  }
  return granted;
}

function nextGrantable(table: LeaseTable): LeaseTable['waiting'][number] | undefined {
  const ahead: LeaseRequest[] = [...table.held];
  for (const waiter of inQueueOrder(table.waiting)) {
    if (!ahead.some((other) => areInConflict(other, waiter))) return waiter;
    ahead.push(waiter);
  }
  return undefined;
}

/** The leases that block urgent work. Each lease is returned only once. `by` is the urgent run. */
export function leasesToInterrupt({ held, waiting }: LeaseTable): { lease: Lease; by: string }[] {
  return held.flatMap((lease) => {
    const urgent = waiting.find((waiter) => waiter.priority === 'urgent' && areInConflict(waiter, lease));
    if (!urgent || lease.interrupted || lease.priority === 'urgent') return [];
    lease.interrupted = true;
    return { lease, by: urgent.run };
  });
}

export const HEARTBEATS_STOPPED = 'its heartbeats stopped';

export function expireLeases(table: LeaseTable, now: number): { lease: Lease; reason: string }[] {
  const expired = table.held.filter((lease) => expiryOf(lease) <= now);
  table.held = table.held.filter((lease) => !expired.includes(lease));
  return expired.map((lease) => ({
    lease,
    reason: lease.grantedAt + lease.maxHoldMs <= now ? 'it was held for the longest time allowed' : HEARTBEATS_STOPPED,
  }));
}

/** When the first lease will expire unless it is renewed; Infinity while none is held. */
export function nextExpiry(table: LeaseTable): number {
  return Math.min(...table.held.map(expiryOf));
}

/** No heartbeat can be sent while the machine sleeps or the service is down, so that time does not count. */
export function extendLeasesAfterOutage(table: LeaseTable, outageMs: number, now: number): void {
  for (const lease of table.held) {
    lease.renewedAt = now;
    lease.grantedAt = Math.min(now, lease.grantedAt + outageMs);
  }
}

export function expiryOf(lease: Lease): number {
  return Math.min(lease.renewedAt + lease.ttlMs, lease.grantedAt + lease.maxHoldMs);
}

export function unexpiredTokens(leases: readonly Lease[], now: number): number[] {
  return leases.filter((lease) => expiryOf(lease) > now).map(({ token }) => token);
}

/** `a lease on src/a.ts, held by api` */
export function describeLeaseWait(table: LeaseTable, waiter: LeaseRequest): string {
  const isBlocking = (other: LeaseRequest) => other.ticket !== waiter.ticket && areInConflict(other, waiter);
  const name = (other: LeaseRequest) => (other.run === waiter.run ? other.task : `${other.task} of run ${other.run}`);
  const holders = table.held.filter(isBlocking);
  if (holders.length > 0 && !holders.some((holder) => anyOverlap(holder.paths, waiter.paths))) {
    return `its turn to be repaired, after ${list(holders.map(name), 3)}`;
  }
  const cause =
    holders.length > 0
      ? `held by ${list(holders.map(name), 3)}`
      : `queued behind ${list(table.waiting.filter(isBlocking).map(name), 3)}`;
  return `a lease on ${describePaths(waiter.paths)}, ${cause}`;
}

export function describePaths(paths: readonly string[]): string {
  return paths.includes('**') ? 'the whole repository' : list(paths, 3);
}
