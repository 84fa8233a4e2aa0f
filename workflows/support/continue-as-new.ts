import { condition, continueAsNew, workflowInfo } from '@temporalio/workflow';
import type { Messenger } from './messenger.js';

export function shouldContinueAsNew(): boolean {
  return workflowInfo().continueAsNewSuggested;
}

/** Takes a step whenever there is work, until the history is long enough to start afresh. */
export async function serveUntilHistoryIsLong(hasWork: () => boolean, step: () => void | Promise<void>): Promise<void> {
  while (!shouldContinueAsNew()) {
    await condition(() => hasWork() || shouldContinueAsNew());
    if (hasWork()) await step();
  }
}

/** Continues as new. `input` is read at the last moment, since signals go on arriving until then. */
export async function flushAndContinueAsNew(messenger: Messenger, input: () => object): Promise<never> {
  await messenger.flush();
  return continueAsNew(input(), messenger.seen);
}
