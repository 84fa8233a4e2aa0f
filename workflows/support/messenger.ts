import {
  CancellationScope,
  condition,
  defineSignal,
  getExternalWorkflowHandle,
  log,
  setHandler,
  uuid4,
  workflowInfo,
} from '@temporalio/workflow';
import { callUpdate, envelopeSchema, type Message, type Signal } from '../../src/core/messages/signals.js';
import { singleAttemptActivities } from './activities.js';
import { failWith } from './failures.js';
import { sinks } from './status.js';
import { handleUpdate } from './updates.js';

/** Repeats come from retries, so they follow the original closely. */
const KEYS_REMEMBERED = 256;

/** A signal that has come. For one that came in a call, also who called and what went back. */
export interface SeenMessage {
  key: string;
  call?: { from: string; answers: Message[] };
}

/**
 * A workflow's signals, in and out. A signal and its answer cost Temporal four workflow tasks. A `call` takes both in
 * one update, and falls back on the signals if that fails in any way, so it is as sure as they are.
 */
export class Messenger {
  readonly #handlers = new Map<string, (body: unknown) => boolean>();
  readonly #sending = new Set<Promise<boolean>>();
  readonly #openCalls = new Set<NonNullable<SeenMessage['call']>>();

  /** `seen` is carried through continue-as-new, where the server's own check for repeats ends. */
  constructor(readonly seen: SeenMessage[] = []) {}

  /** Drops what is malformed, unsigned or repeated. Throwing instead would stop the whole workflow. */
  on<Body>({ name, body: schema }: Signal<Body>, handle: (body: Body) => void): void {
    this.#handlers.set(name, (body) => {
      const parsed = schema.safeParse(body);
      if (parsed.success) handle(parsed.data);
      return parsed.success;
    });
    setHandler(defineSignal<[unknown]>(name), (message) => {
      const { key = '', body } = envelopeSchema.safeParse(message).data ?? {};
      const { call } = this.#receive({ name, key, body }) ?? {};
      // The caller did not get the answers to its call.
      for (const answer of call?.answers ?? []) void this.#track(signalTo(call?.from ?? '', answer));
    });
  }

  /** A call is answered once the workflow `hasActed` on all that has come. */
  takeCalls(hasActed: () => boolean): void {
    handleUpdate(callUpdate, async ({ from, ...letter }): Promise<Message[]> => {
      const call = { from, answers: [] };
      this.#openCalls.add(call);
      const earlier = this.#receive(letter, call);
      if (!earlier) await condition(hasActed);
      this.#openCalls.delete(call);
      return [...(earlier?.call?.answers ?? []), ...call.answers];
    });
  }

  /** Resolves to false if the workflow has ended. It also works after a cancellation, when most must be given back. */
  send<Body>(workflowId: string, { name }: Signal<Body>, body: Body): Promise<boolean> {
    return this.#track(signalTo(workflowId, { name, key: uuid4(), body }));
  }

  /** Sends without waiting. */
  post<Body>(workflowId: string, signal: Signal<Body>, body: Body, ifGone?: () => void): void {
    void this.send(workflowId, signal, body).then((delivered) => {
      if (!delivered) ifGone?.();
    });
  }

  /** Like `post`, but it goes back with the call that asked for it, if that is still open. */
  answer<Body>(workflowId: string, signal: Signal<Body>, body: Body, ifGone?: () => void): void {
    const call = [...this.#openCalls].find(({ from }) => from === workflowId);
    if (call) call.answers.push({ name: signal.name, key: uuid4(), body });
    else this.post(workflowId, signal, body, ifGone);
  }

  /** Like `send`, for a workflow that the sender cannot do without. */
  async deliver<Body>(workflowId: string, signal: Signal<Body>, body: Body): Promise<void> {
    if (!(await this.send(workflowId, signal, body))) hasEnded(workflowId);
  }

  /**
   * Like `send`, to a workflow that takes calls. It has its effect even if this workflow task is then lost in a crash,
   * so it suits asking for a ticket and giving one back, but nothing that cannot be taken back.
   */
  call<Body extends { ticket: string }>(workflowId: string, { name }: Signal<Body>, body: Body): Promise<boolean> {
    const letter = { name, key: `${name} ${body.ticket}`, body };
    const calling = CancellationScope.nonCancellable(() =>
      singleAttemptActivities.callWorkflow(workflowId, { ...letter, from: workflowInfo().workflowId }),
    );
    return this.#track(
      calling
        .catch(() => null)
        .then((answers) => {
          for (const answer of answers ?? []) this.#receive(answer);
          return answers !== null || signalTo(workflowId, letter);
        }),
    );
  }

  /** Like `call`, for a workflow that the sender cannot do without. */
  async ask<Body extends { ticket: string }>(workflowId: string, signal: Signal<Body>, body: Body): Promise<void> {
    if (!(await this.call(workflowId, signal, body))) hasEnded(workflowId);
  }

  /** A signal that is still on its way when its sender closes is lost. */
  async flush(): Promise<void> {
    while (this.#sending.size > 0) await Promise.all(this.#sending);
  }

  /** For a repeat, it returns the receipt of the original. */
  #receive({ name, key, body }: Message, call?: SeenMessage['call']): SeenMessage | undefined {
    const earlier = this.seen.find((receipt) => receipt.key === key);
    if (earlier) return earlier;
    if (key === '' || !this.#handlers.get(name)?.(body)) {
      log.warn('Dropped a signal that was unsigned or malformed', { signal: name });
      return undefined;
    }
    if (this.seen.push({ key, call }) > KEYS_REMEMBERED) this.seen.shift();
    sinks().status.signalReceived(name);
    return undefined;
  }

  #track(sending: Promise<boolean>): Promise<boolean> {
    const tracked = sending.finally(() => this.#sending.delete(tracked));
    this.#sending.add(tracked);
    return tracked;
  }
}

function signalTo(workflowId: string, { name, key, body }: Message): Promise<boolean> {
  return CancellationScope.nonCancellable(() => getExternalWorkflowHandle(workflowId).signal(name, { key, body })).then(
    () => true,
    () => false,
  );
}

function hasEnded(workflowId: string): never {
  failWith(`the workflow ${workflowId} has ended`);
}
