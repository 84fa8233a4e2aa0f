// Why a turn of an agent, or a call to a model, did not finish.

/** The reply was at fault. These use up an attempt at a task. */
const BAD_REPLIES = ['failed', 'invalid', 'refused', 'truncated', 'overflow'] as const;

export type FailureKind =
  | (typeof BAD_REPLIES)[number]
  /** The vendor says to come back later. */
  | 'quota'
  /** The vendor cannot be reached, or breaks down. */
  | 'outage'
  /** Trying again is no use: it is not installed, or not logged in. */
  | 'unusable'
  | 'budget'
  | 'interrupted';

export interface TurnFailure {
  kind: FailureKind;
  /** Continues a sentence that starts with the name of the agent or route. */
  reason: string;
  output: string;
  /** When the vendor says that it will answer again. */
  retryAt?: number;
}

export function usesAttempt(kind: FailureKind): boolean {
  return BAD_REPLIES.some((bad) => bad === kind);
}

export function isTransient(kind: FailureKind): kind is 'quota' | 'outage' {
  return kind === 'quota' || kind === 'outage';
}

/** A quota comes back some time. An outage may be a wrong address, so it is waited for this many times only. */
export const MAX_OUTAGE_WAITS = 5;

/** The vendor's own time if it named one. Otherwise each wait is twice the last, up to 16 times the first. */
export function nextRetryTime(
  { retryAt = 0 }: Pick<TurnFailure, 'retryAt'>,
  waitsSoFar: number,
  firstWaitMs: number,
  now: number,
): number {
  return retryAt > now ? retryAt : now + firstWaitMs * 2 ** Math.min(waitsSoFar, 4);
}

/** The time of day, with the date too if that is not today's. */
export function describeTime(time: number, now: number): string {
  const [then, today] = [new Date(time).toISOString(), new Date(now).toISOString().slice(0, 10)];
  return `${then.startsWith(today) ? '' : `${then.slice(0, 10)} `}${then.slice(11, 19)} UTC`;
}
