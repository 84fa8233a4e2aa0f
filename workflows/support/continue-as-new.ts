import { condition, continueAsNew, workflowInfo } from '@temporalio/workflow';
import type { Messenger } from './messenger.js';

export function shouldContinueAsNew(): boolean {
  return workflowInfo().continueAsNewSuggested;
}

/** Calls `step` whenever there is work, until Temporal suggests continuing as new. */
export async function serveUntilHistoryIsLong(hasWork: () => boolean, step: () => void | Promise<void>): Promise<void> {
  while (!shouldContinueAsNew()) {
    await condition(() => hasWork() || shouldContinueAsNew());
    if (hasWork()) await step();
  }
}

/** `input` is read at the last moment, because signals keep arriving until then. */
export async function flushAndContinueAsNew(messenger: Messenger, input: () => object): Promise<never> {
  await messenger.flush();
  return continueAsNew(input(), messenger.seen);
}
