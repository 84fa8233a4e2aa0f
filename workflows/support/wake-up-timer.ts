import { CancellationScope, sleep } from '@temporalio/workflow';

/** A timer that fires later than this shows that the service was down, or that the machine slept. */
export const OUTAGE_MS = 2000;

/** A timer that can only be set to an earlier time, so that a heartbeat adds no timer events to the history. */
export class WakeUpTimer {
  #at = Infinity;
  #timer: CancellationScope | undefined;
  readonly #onFire: (lateMs: number) => void;

  constructor(onFire: (lateMs: number) => void) {
    this.#onFire = onFire;
  }

  fireNoLaterThan(at: number): void {
    if (at >= this.#at) return;
    this.#at = at;
    this.#timer?.cancel();
    this.#timer = new CancellationScope();
    this.#timer
      .run(() => sleep(Math.max(1, at - Date.now())))
      .then(
        () => {
          this.#at = Infinity;
          this.#onFire(Date.now() - at);
        },
        () => undefined,
      );
  }
}
