import { condition, continueAsNew, workflowInfo } from '@temporalio/workflow';
import type { Mailbox } from './mailbox.js';

export function historyIsLong(): boolean {
  return workflowInfo().continueAsNewSuggested;
}

/** Takes a step whenever there is work, until the history is long enough to start afresh. */
export async function serveUntilLong(hasWork: () => boolean, step: () => void | Promise<void>): Promise<void> {
  while (!historyIsLong()) {
    await condition(() => hasWork() || historyIsLong());
    if (hasWork()) await step();
  }
}

/** Continues as new. `input` is read at the last moment, since signals go on arriving until then. */
export async function startAfresh(mailbox: Mailbox, input: () => object): Promise<never> {
  await mailbox.flush();
  return continueAsNew(input(), mailbox.seen);
}
