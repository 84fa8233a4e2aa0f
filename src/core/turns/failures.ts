// Why a turn of an agent, or a call to a model, did not finish.

/** Failures that are caused by the reply itself. Each uses up one of the task's attempts. */
const BAD_REPLIES = ['failed', 'invalid', 'refused', 'truncated', 'overflow'] as const;

export type FailureKind =
  | (typeof BAD_REPLIES)[number]
  /** The vendor asks for a retry later. */
  | 'quota'
  /** The vendor is unreachable, or has a server error. */
  | 'outage'
  /** A retry cannot help: the agent is not installed, is not logged in, or refuses its arguments. */
  | 'unusable'
  | 'budget'
  | 'interrupted';

export interface TurnFailure {
  kind: FailureKind;
  /** Continues a sentence that starts with the name of the agent or route. */
  reason: string;
  output: string;
  /** The time at which the vendor says that it will accept calls again. */
  retryAt?: number;
}

export function usesAttempt(kind: FailureKind): boolean {
  return BAD_REPLIES.some((bad) => bad === kind);
}

export function isTransient(kind: FailureKind): kind is 'quota' | 'outage' {
  return kind === 'quota' || kind === 'outage';
}

/** A quota always resets eventually. An outage may be caused by a wrong address, so the number of waits is limited. */
export const MAX_OUTAGE_WAITS = 5;

/** Uses the vendor's retry time if there is one. Otherwise each wait doubles, up to 16 times the first wait. */
export function nextRetryTime(
  { retryAt = 0 }: Pick<TurnFailure, 'retryAt'>,
  waitsSoFar: number,
  firstWaitMs: number,
  now: number,
): number {
  return retryAt > now ? retryAt : now + firstWaitMs * 2 ** Math.min(waitsSoFar, 4);
}

/** Formats the time of day, and adds the date if it is not today. */
export function describeTime(time: number, now: number): string {
  const [then, today] = [new Date(time).toISOString(), new Date(now).toISOString().slice(0, 10)];
  return `${then.startsWith(today) ? '' : `${then.slice(0, 10)} `}${then.slice(11, 19)} UTC`;
}
