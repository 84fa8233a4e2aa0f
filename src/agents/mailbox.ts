import { paragraphs } from '../core/text.js';

/** Resolves to true only if the model gets the message in this turn. */
export type Send = (text: string) => Promise<boolean>;

/** The messages that an adapter has taken from the mailbox, as one text. */
export interface Delivery {
  text: string;
  /** Call this once the model has answered a request that held the text. */
  confirm: () => void;
}

interface Message {
  text: string;
  settle: (wasHeard: boolean) => void;
}

/** Holds the messages that arrive during a turn. One that no adapter has confirmed by its end counts as not heard. */
export class Mailbox {
  readonly #all: Message[] = [];
  #taken = 0;
  #isClosed = false;
  #onArrival: (() => void) | undefined;

  constructor(
    private readonly onSteerable: (send: Send) => void,
    private readonly redact: (text: string) => string,
  ) {}

  get hasMessages(): boolean {
    return this.#taken < this.#all.length;
  }

  /** Announces that the agent takes messages. */
  open(onArrival?: () => void): void {
    this.#onArrival = onArrival;
    this.onSteerable(this.#send);
  }

  take(): Delivery | null {
    if (!this.hasMessages) return null;
    const messages = this.#all.slice(this.#taken);
    this.#taken = this.#all.length;
    return {
      text: paragraphs(...messages.map(({ text }) => text)),
      confirm: () => messages.forEach(({ settle }) => settle(true)),
    };
  }

  close(): void {
    this.#isClosed = true;
    for (const { settle } of this.#all) settle(false);
  }

  readonly #send: Send = (text) => {
    // Vendors reject an empty message, which would fail the turn.
    if (this.#isClosed || text.trim() === '') return Promise.resolve(false);
    const wasHeard = new Promise<boolean>((settle) => this.#all.push({ text: this.redact(text), settle }));
    this.#onArrival?.();
    return wasHeard;
  };
}

/** The prompt for an agent that was stopped to get a message. Without the last part, it would only answer and end. */
export function afterPause({ text }: Delivery): string {
  return paragraphs(
    text,
    'Swarm paused you to pass on this message, which may have ended programs that you had left running. ' +
      'Take the message into account, and go on with your task.',
  );
}
