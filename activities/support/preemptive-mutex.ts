/** An attempt that timed out may still be running. This mutex stops it before the next attempt uses its worktree. */
export class PreemptiveMutex {
  readonly #latest = new Map<string, { stop: AbortController; ended: Promise<unknown> }>();

  async run<T>(key: string, signal: AbortSignal, action: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const earlier = this.#latest.get(key);
    earlier?.stop.abort();
    const stop = new AbortController();
    const result = Promise.resolve(earlier?.ended).then(() => action(AbortSignal.any([signal, stop.signal])));
    const current = { stop, ended: result.catch(() => undefined) };
    this.#latest.set(key, current);
    try {
      return await result;
    } finally {
      if (this.#latest.get(key) === current) this.#latest.delete(key);
    }
  }
}
