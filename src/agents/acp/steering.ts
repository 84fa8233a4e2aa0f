import type { Delivery, Mailbox } from '../mailbox.js';

/** A moment between two steps: when the tool calls have finished, or when the next one asks for permission. */
export type PausePoint = 'after tools' | 'before tools';

/** ACP has no message for a running prompt, so Swarm cancels the prompt between two steps and sends another. */
export class Steering {
  #cancel: (() => void) | null = null;
  #hasCancelled = false;
  #carried: Delivery | null = null;

  constructor(
    private readonly mailbox: Mailbox | null,
    private readonly pausePoint: PausePoint | undefined,
  ) {}

  /** True from the cancellation until the next prompt. */
  get isPausing(): boolean {
    return this.#hasCancelled;
  }

  begin(cancel: () => void): void {
    this.#cancel = cancel;
    if (this.pausePoint) this.mailbox?.open();
  }

  modelAnswered(): void {
    this.#carried?.confirm();
  }

  reach(point: PausePoint): void {
    if (point !== this.pausePoint || this.#hasCancelled || !this.mailbox?.hasMessages) return;
    this.#hasCancelled = true;
    this.#cancel?.();
  }

  /** Returns the message for which the last prompt was cancelled, if it was. */
  next(): Delivery | null {
    this.#carried = this.#hasCancelled ? (this.mailbox?.take() ?? null) : null;
    this.#hasCancelled = false;
    return this.#carried;
  }
}
