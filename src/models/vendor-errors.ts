// Vendors report an error with a status, a message, or both. Agent CLIs often pass on only the message.
import parseDuration from 'parse-duration';
import type { FailureKind } from '../core/turns/failures.js';

export interface VendorError {
  status?: number;
  message: string;
  retryAt?: number;
}

const LOGIN =
  /\bunauthori[sz]ed\b|\bauthentication (failed|required)|\bauth_error\b|\bnot logged in\b|\b(invalid|incorrect|missing) (x-)?api.?key\b|\bapi key (is )?(not valid|missing|expired)\b/i;
const QUOTA =
  /\brate.?limit|\btoo many requests\b|\bquota\b|insufficient_quota|\busage limit\b|\bresource.exhausted\b|\binsufficient balance\b|\bcredit balance\b/i;
const OVERFLOW = /context.(length|size|window)|\bprompt is too long\b|\bexceeds the maximum number of tokens\b/i;
const OUTAGE =
  /\boverloaded\b|\bhigh demand\b|\bconnection (failed|error|refused)\b|\b(unable to|cannot) connect\b|\bfetch failed\b|\bstream disconnected\b/i;
const STATUS = /(?:\bstatus|"code"|\bAPI Error|\bHTTP)\W{0,3}([45]\d\d)\b/i;

/** Returns null if the error is none of these kinds, which means that the request itself is at fault. */
export function kindOf({
  status,
  message,
}: VendorError): Extract<FailureKind, 'unusable' | 'quota' | 'outage' | 'overflow'> | null {
  const code = status ?? Number(STATUS.exec(message)?.[1] ?? 0);
  if (code === 401) return 'unusable';
  if (code === 429 || code === 402) return 'quota';
  if (code === 413 || OVERFLOW.test(message)) return 'overflow';
  if (code >= 500 || code === 408) return 'outage';
  if (QUOTA.test(message)) return 'quota';
  if (code === 403 || LOGIN.test(message)) return 'unusable';
  return OUTAGE.test(message) ? 'outage' : null;
}

const MAX_WAIT_MS = 35 * 24 * 3600 * 1000;
const DELAY =
  /(?:try again in|retry (?:in|after)|resets? (?:in|after)|retryDelay\W+|retry-after:)\s*((?:\d+(?:\.\d+)?\s*(?:ms|(?:milli)?sec[a-z]*|min[a-z]*|hours?|days?|[smhd])?(?![a-z])[ ,]*)+)/i;

/** Returns the time to retry, from a `Retry-After` header or from text such as "try again in 2 hours 5 minutes". */
export function retryTime(message: string, now: number, headers?: Headers): number | undefined {
  const [milliseconds, after] = [headers?.get('retry-after-ms'), headers?.get('retry-after')];
  const delayText = DELAY.exec(message)?.[1]?.replace(/^[\d.]+(?=[ ,]*$)/, '$&s');
  const delay = [
    milliseconds ? Number(milliseconds) : NaN,
    after ? Number(after) * 1000 : NaN,
    after ? Date.parse(after) - now : NaN,
    (delayText && parseDuration(delayText)) ?? NaN,
  ].find((each): each is number => Number.isFinite(each));
  return delay === undefined ? undefined : now + Math.ceil(Math.min(Math.max(delay, 0), MAX_WAIT_MS));
}
