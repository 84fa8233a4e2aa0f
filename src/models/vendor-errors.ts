// Vendors report an error with a status, a message, or both. Agent CLIs often pass on only the message.
import parseDuration from 'parse-duration';
import type { FailureKind } from '../core/turns/failures.js';
import { namedTime } from './named-time.js';

export interface VendorError {
  status?: number;
  message: string;
  retryAt?: number;
}

const anyOf = (...patterns: RegExp[]) => new RegExp(patterns.map(({ source }) => source).join('|'), 'i');

/** The account has no money left, so its owner may have to act before a retry can succeed. */
const UNPAID = anyOf(
  /\bout of (usage )?credits\b|\brequires usage credits\b|\bcredit balance\b|\bspend(ing)? (cap|limit)\b/,
  /\binsufficient balance\b|\bcheck your account balance\b|\b(please recharge|recharge your account)\b|\bin arrears\b/,
  /\busage allocation has been disabled\b|\bseat type doesn.t include\b/,
);
const USED_UP = anyOf(UNPAID, /\b(hit|reached|exhausted) your [\w' -]{0,30}(limits?|quota|capacity)\b/);
export const ENDED_GOOGLE_LOGIN = /\bno longer supported for Gemini Code Assist\b/;
/** The vendor knows the account, but does not serve it. */
const BARRED = anyOf(
  ENDED_GOOGLE_LOGIN,
  /\bnot eligible for Gemini Code\b|\baccount requires setting\b/,
  /\bTo use Codex with your ChatGPT plan\b|\baccount is on hold\b|\bdisabled organization\b/,
);
const LOGIN = anyOf(
  /\bunauthori[sz]ed\b|\bauthentication (failed|required)|\bauth_error\b|\bnot logged in\b/,
  /\b(invalid|incorrect|missing) ((x-)?api.?key|auth token)\b|\bapi key (is )?(not valid|missing|expired)\b/,
  /\blogin (is )?(required|expired)\b|\brequires login\b|\brun \/login\b|\bauth\.(login|provisioning|token)_/,
  /\btoken (could not be refreshed|refresh failed)\b|\binvalid_grant\b|\bcredentials expired\b/,
  /\bManual authorization is required\b|\bMissing environment variable: `/,
);
const QUOTA =
  /\brate.?limit|\btoo many requests\b|\bquota\b|insufficient_quota|\busage limit\b|\bresource.exhausted\b/i;
const OVERFLOW =
  /context.(length|size|window|overflow)|\bprompt is too long\b|\bexceeds the maximum number of tokens\b/i;
const OUTAGE = anyOf(
  /\boverloaded\b|\bhigh (demand|load)\b|\bat capacity\b|\bcapacity is unavailable\b|\bno capacity available\b/,
  /\bconnection.(failed|error|refused)\b|\b(unable to|cannot) connect\b|\bfetch failed\b|\bstream disconnected\b/,
  /\brequest timed out\b/,
);
const STATUS = /(?:\bstatus|"code"|\bAPI Error|\bHTTP)\W{0,3}([45]\d\d)\b/i;

/** Returns null if the error is none of these kinds, which means that the request itself is at fault. */
export function kindOf({
  status,
  message,
}: VendorError): Extract<FailureKind, 'unusable' | 'quota' | 'outage' | 'overflow'> | null {
  const code = status ?? Number(STATUS.exec(message)?.[1] ?? 0);
  if (code === 401 || BARRED.test(message)) return 'unusable';
  // A CLI may give such a message the status 500, if it has lost the vendor's status.
  if (code === 429 || code === 402 || (USED_UP.test(message) && !OVERFLOW.test(message))) return 'quota';
  if (code === 413 || OVERFLOW.test(message)) return 'overflow';
  if (code >= 500 || code === 408) return 'outage';
  if (QUOTA.test(message)) return 'quota';
  if (code === 403 || LOGIN.test(message)) return 'unusable';
  return OUTAGE.test(message) ? 'outage' : null;
}

export function isUnpaid({ message }: VendorError): boolean {
  return UNPAID.test(message);
}

export function isBarred({ message }: VendorError): boolean {
  return BARRED.test(message);
}

const MAX_WAIT_MS = 35 * 24 * 3600 * 1000;
const DELAY =
  /(?:try again in|retry (?:in|after)|resets? (?:in|after)|retryDelay\W+|retry-after:)\s*((?:\d+(?:\.\d+)?\s*(?:ms|(?:milli)?sec[a-z]*|min[a-z]*|hours?|days?|[smhd])?(?![a-z])[ ,]*)+)/i;

/**
 * Returns the time to retry, from a `Retry-After` header or from text such as "try again in 2 hours 5 minutes" or "try
 * again at 12:16 PM". `timeZone` is that of the program that wrote the text.
 */
export function retryTime(message: string, now: number, headers?: Headers, timeZone?: string): number | undefined {
  const [milliseconds, after] = [headers?.get('retry-after-ms'), headers?.get('retry-after')];
  const delayText = DELAY.exec(message)?.[1]?.replace(/^[\d.]+(?=[ ,]*$)/, '$&s');
  const delay = [
    milliseconds ? Number(milliseconds) : NaN,
    after ? Number(after) * 1000 : NaN,
    after ? Date.parse(after) - now : NaN,
    (namedTime(message, now, timeZone) ?? NaN) - now,
    (delayText && parseDuration(delayText)) ?? NaN,
  ].find((each): each is number => Number.isFinite(each));
  return delay === undefined ? undefined : now + Math.ceil(Math.min(Math.max(delay, 0), MAX_WAIT_MS));
}
