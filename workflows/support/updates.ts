import { defineUpdate, setHandler } from '@temporalio/workflow';
import type { Signal } from '../../src/core/messages/signals.js';

/** The validator keeps what is unsigned or malformed out of the history. */
export function handleUpdate<Body, Result>(update: Signal<Body>, handle: (body: Body) => Promise<Result>): void {
  setHandler(defineUpdate<Result, [Body]>(update.name), handle, {
    validator: (body) => void update.body.parse(body),
    // A caller either has ended before this workflow does, or falls back to a signal.
    unfinishedPolicy: 'ABANDON',
  });
}
