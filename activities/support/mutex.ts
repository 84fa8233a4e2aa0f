import { once } from 'node:events';

/** Runs actions one at a time, in the order in which they arrive. */
export class Mutex {
  #last: Promise<unknown> = Promise.resolve();
  #holders = 0;

  get isHeld(): boolean {
    return this.#holders > 0;
  }

  /** If `signal` aborts during the wait, this throws at once, and `action` is never called. */
  async run<T>(signal: AbortSignal, action: () => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    const earlier = this.#last;
    const result = Promise.race([earlier, once(signal, 'abort')]).then(() => {
      signal.throwIfAborted();
      return action();
    });
    this.#last = Promise.allSettled([earlier, result]).then(() => undefined);
    this.#holders++;
    try {
      return await result;
    } finally {
      this.#holders--;
    }
  }
}
