import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../core/errors.js';

const AFTER_FAULT_MS = 1000;

/** Something that the service does over and over. A fault is reported once, and does not end it. */
export class Chore {
  readonly #stop = new AbortController();
  readonly #ended: Promise<void>;

  constructor(everyMs: number, step: () => Promise<void>, onFault: (error: unknown) => void) {
    const { signal } = this.#stop;
    const repeat = async () => {
      for (let fault: string | undefined; !signal.aborted;) {
        fault = await step().then(
          () => undefined,
          (error: unknown) => {
            if (messageOf(error) !== fault) onFault(error);
            return messageOf(error);
          },
        );
        await sleep(fault === undefined ? everyMs : AFTER_FAULT_MS, undefined, { signal }).catch(() => undefined);
      }
    };
    this.#ended = repeat();
  }

  /** Gives a step that has begun `graceMs` to finish. */
  async stop(graceMs: number): Promise<void> {
    this.#stop.abort();
    await Promise.race([this.#ended, sleep(graceMs, undefined, { ref: false })]);
  }
}
