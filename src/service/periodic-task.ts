import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../core/errors.js';

const AFTER_FAULT_MS = 1000;

/** Something that the service does over and over. A fault is reported once, and does not end it. */
export class PeriodicTask {
  readonly #stop = new AbortController();
  readonly #ended: Promise<void>;
  #fault: string | undefined;

  constructor(
    everyMs: number,
    private readonly step: () => Promise<void>,
    private readonly onFault: (error: unknown) => void,
  ) {
    this.#ended = this.#repeat(everyMs);
  }

  /** Gives a step that has begun `graceMs` to finish. */
  stop(graceMs: number): Promise<void> {
    return this.#stopAfter(this.#ended, graceMs);
  }

  /** Like `stop`, with one more step for what has come up since the last began. */
  finish(graceMs: number): Promise<void> {
    return this.#stopAfter(
      this.#ended.then(() => this.#takeStep()),
      graceMs,
    );
  }

  async #stopAfter(work: Promise<void>, graceMs: number): Promise<void> {
    this.#stop.abort();
    await Promise.race([work, sleep(graceMs, undefined, { ref: false })]);
  }

  async #repeat(everyMs: number): Promise<void> {
    const { signal } = this.#stop;
    while (!signal.aborted) {
      await this.#takeStep();
      await sleep(this.#fault === undefined ? everyMs : AFTER_FAULT_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  async #takeStep(): Promise<void> {
    try {
      await this.step();
      this.#fault = undefined;
    } catch (error) {
      if (messageOf(error) !== this.#fault) this.onFault(error);
      this.#fault = messageOf(error);
    }
  }
}
