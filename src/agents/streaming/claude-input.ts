import { PassThrough } from 'node:stream';
import type { Delivery, Mailbox } from '../mailbox.js';

/** A wrapper in the user's `command` may read all its input before it starts Claude Code. */
const MAX_START_MS = 20_000;

export function userLine(content: object[], uuid?: string): string {
  return `${JSON.stringify({ type: 'user', uuid, message: { role: 'user', content } })}\n`;
}

/** Claude Code's open stdin. It queues each message, and echoes it when it adds the message to the conversation. */
export class ClaudeInput {
  readonly stream = new PassThrough().on('error', () => undefined);
  readonly #queued = new Map<string, Delivery>();
  readonly #startTimer = setTimeout(() => this.end(), MAX_START_MS).unref();
  readonly #echoed: Delivery[] = [];

  constructor(private readonly mailbox: Mailbox) {}

  /** Called once the session is open, so that no message goes to a process that has lost its session. */
  begin(): void {
    clearTimeout(this.#startTimer);
    if (!this.stream.writable) return;
    this.mailbox.open(() => this.#write());
    this.#write();
  }

  echoed(uuid: string): void {
    const delivery = this.#queued.get(uuid);
    if (delivery) this.#echoed.push(delivery);
  }

  /** Call this when the model has answered. Returns whether it had been given a new message. */
  confirmEchoed(): boolean {
    const heard = this.#echoed.splice(0);
    for (const { confirm } of heard) confirm();
    return heard.length > 0;
  }

  /** Claude Code answers the messages that it has already queued, and then exits. */
  end(): void {
    this.stream.end();
  }

  #write(): void {
    const delivery = this.stream.writable ? this.mailbox.take() : null;
    if (!delivery) return;
    const uuid = crypto.randomUUID();
    this.#queued.set(uuid, delivery);
    this.stream.write(userLine([{ type: 'text', text: delivery.text }], uuid));
  }
}
