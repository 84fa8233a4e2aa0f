import {
  CancellationScope,
  defineSignal,
  getExternalWorkflowHandle,
  log,
  setHandler,
  uuid4,
} from '@temporalio/workflow';
import { envelopeSchema, type Signal } from '../../src/core/messages.js';
import { stopWith } from './failures.js';
import { sinks } from './status.js';

/** Repeats come from retries, so they follow the original closely. */
const KEYS_REMEMBERED = 256;

/** A workflow's signals, in and out. */
export class Mailbox {
  /** Carried through continue-as-new, where the server's own check for repeats ends. */
  readonly seen: string[];
  readonly #sending = new Set<Promise<boolean>>();

  constructor(seen: string[] = []) {
    this.seen = seen;
  }

  /** Drops what is malformed, unsigned or repeated. Throwing instead would stop the whole workflow. */
  on<Body>(signal: Signal<Body>, handle: (body: Body) => void): void {
    setHandler(defineSignal<[unknown]>(signal.name), (message) => {
      const envelope = envelopeSchema.safeParse(message).data;
      const body = signal.body.safeParse(envelope?.body);
      if (!envelope || !body.success) {
        log.warn('Dropped a signal that was unsigned or malformed', { signal: signal.name });
      } else if (!this.seen.includes(envelope.key)) {
        if (this.seen.push(envelope.key) > KEYS_REMEMBERED) this.seen.shift();
        handle(body.data);
        sinks().board.signal(signal.name);
      }
    });
  }

  /** Resolves to false if the workflow has ended. It also works after a cancellation, when most must be given back. */
  send<Body>(workflowId: string, signal: Signal<Body>, body: Body): Promise<boolean> {
    const sending = CancellationScope.nonCancellable(() =>
      getExternalWorkflowHandle(workflowId).signal(signal.name, { key: uuid4(), body }),
    )
      .then(
        () => true,
        () => false,
      )
      .finally(() => this.#sending.delete(sending));
    this.#sending.add(sending);
    return sending;
  }

  /** Sends without waiting. */
  post<Body>(workflowId: string, signal: Signal<Body>, body: Body, ifGone?: () => void): void {
    void this.send(workflowId, signal, body).then((delivered) => {
      if (!delivered) ifGone?.();
    });
  }

  /** Like `send`, for a workflow that the sender cannot do without. */
  async deliver<Body>(workflowId: string, signal: Signal<Body>, body: Body): Promise<void> {
    if (!(await this.send(workflowId, signal, body))) stopWith(`the workflow ${workflowId} has ended`);
  }

  /** A signal that is still on its way when its sender closes is lost. */
  async flush(): Promise<void> {
    while (this.#sending.size > 0) await Promise.all(this.#sending);
  }
}
