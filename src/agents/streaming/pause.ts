import type { Delivery, Mailbox } from '../mailbox.js';
import type { Steps } from './cli.js';

/** Stops a CLI that reads no input during a turn, between two steps, so that it can be resumed with a message. */
export class Pause implements Steps {
  readonly #stop = new AbortController();

  /** `carried` is the message with which this process was started. */
  constructor(
    private readonly mailbox: Mailbox | null,
    private readonly carried: Delivery | null,
  ) {}

  get signal(): AbortSignal {
    return this.#stop.signal;
  }

  modelAnswered(): void {
    this.carried?.confirm();
  }

  toolsFinished(): void {
    if (this.mailbox?.hasMessages) this.#stop.abort();
  }
}
