import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../core/errors.js';

const RETRY_AFTER_MS = 1000;

/** Runs a step repeatedly. An error does not stop the task, and the same error is reported only once in a row. */
export class PeriodicTask {
  readonly #stop = new AbortController();
  readonly #ended: Promise<void>;
  #lastError: string | undefined;

  constructor(
    intervalMs: number,
    private readonly step: () => Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {
    this.#ended = this.#repeat(intervalMs);
  }

  /** Gives a step that has begun `graceMs` to finish. */
  stop(graceMs: number): Promise<void> {
    return this.#stopAfter(this.#ended, graceMs);
  }

  /** Like `stop`, but runs one more step, for work that has arrived since the last step began. */
  finish(graceMs: number): Promise<void> {
    return this.#stopAfter(
      this.#ended.then(() => this.#runStep()),
      graceMs,
    );
  }

  async #stopAfter(work: Promise<void>, graceMs: number): Promise<void> {
    this.#stop.abort();
    await Promise.race([work, sleep(graceMs, undefined, { ref: false })]);
  }

  async #repeat(intervalMs: number): Promise<void> {
    const { signal } = this.#stop;
    while (!signal.aborted) {
      await this.#runStep();
      await sleep(this.#lastError === undefined ? intervalMs : RETRY_AFTER_MS, undefined, { signal }).catch(
        () => undefined,
      );
    }
  }

  async #runStep(): Promise<void> {
    try {
      await this.step();
      this.#lastError = undefined;
    } catch (error) {
      if (messageOf(error) !== this.#lastError) this.onError(error);
      this.#lastError = messageOf(error);
    }
  }
}
