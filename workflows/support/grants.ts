// Both sides of a wait for a grant: a run's admission, a lease or a slot.
import { condition, log, patched } from '@temporalio/workflow';
import type { Signal } from '../../src/core/messages/signals.js';
import { requireDelivered } from './failures.js';
import type { Messenger } from './messenger.js';
import { until } from './until.js';

/** The interval doubles, so that a wait of days adds little to the history. */
const REPEAT_AFTER_MS = { first: 15_000, longest: 3_600_000 };

export interface GrantRequest<Body> {
  to: string;
  signal: Signal<Body>;
  body: Body;
}

export async function requestGrant<Body extends { ticket: string }>(
  messenger: Messenger,
  { to, signal, body }: GrantRequest<Body>,
  repetition = 0,
): Promise<void> {
  requireDelivered(await messenger.request(to, signal, body, repetition), to);
}

/**
 * Waits until `readGrant` has a value. Meanwhile it repeats the request, so that the wait also ends if the request or the
 * grant was lost. A repeated request keeps its place in the queue.
 */
export async function waitForGrant<Body extends { ticket: string }, Grant>(
  messenger: Messenger,
  request: GrantRequest<Body>,
  readGrant: () => Grant | undefined,
  onRepeat?: () => void,
): Promise<Grant> {
  const isGranted = () => readGrant() !== undefined;
  for (let repetition = 1; !isGranted() && patched('repeat-requests'); repetition++) {
    const interval = Math.min(REPEAT_AFTER_MS.first * 2 ** (repetition - 1), REPEAT_AFTER_MS.longest);
    if (await condition(isGranted, interval, { summary: 'Repeat the request' })) break;
    onRepeat?.();
    await requestGrant(messenger, request, repetition);
  }
  return until(readGrant);
}

/** Call this when a ticket that has been granted is requested again. */
export function shouldResendGrant(ticket: string): boolean {
  if (!patched('resend-grants')) return false;
  log.warn('Sending a grant again', { ticket });
  return true;
}
