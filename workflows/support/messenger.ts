import {
  CancellationScope,
  condition,
  defineSignal,
  getExternalWorkflowHandle,
  log,
  patched,
  setHandler,
  uuid4,
  workflowInfo,
} from '@temporalio/workflow';
import { callUpdate, envelopeSchema, type Message, type Signal } from '../../src/core/messages/signals.js';
import { singleAttemptActivities } from './activities.js';
import { sinks } from './status.js';
import { handleUpdate } from './updates.js';

/** Duplicates come from retries, so they arrive soon after the original. */
const MAX_KEYS_REMEMBERED = 256;

/** The update that carried a request: who sent it, and the replies that go back as its result. */
interface Call {
  from: string;
  answers: Message[];
}

/** The idempotency key of a message that has been handled. */
export interface SeenMessage {
  key: string;
  call?: Call;
}

/**
 * Sends and receives a workflow's messages, and drops duplicates.
 *
 * `send` is a plain signal. `request` and `reply` share one update, which costs Temporal less than two signals.
 * They fall back to signals if the update fails in any way.
 */
export class Messenger {
  readonly #handlers = new Map<string, (body: unknown) => boolean>();
  readonly #inFlight = new Set<Promise<boolean>>();
  /** The updates whose callers are still waiting for a result. */
  readonly #openCalls = new Set<Call>();

  /** `seen` is carried through continue-as-new, because the server's own check for duplicates ends there. */
  constructor(readonly seen: SeenMessage[] = []) {}

  /** Drops a message that is malformed, unsigned or a duplicate. To throw instead would stop the whole workflow. */
  on<Body>({ name, body: schema }: Signal<Body>, handle: (body: Body) => void): void {
    this.#handlers.set(name, (body) => {
      const parsed = schema.safeParse(body);
      if (parsed.success) handle(parsed.data);
      return parsed.success;
    });
    setHandler(defineSignal<[unknown]>(name), (message) => {
      const { key = '', body } = envelopeSchema.safeParse(message).data ?? {};
      const failedCall = this.#receive({ name, key, body })?.call;
      // The sender fell back to a signal, so it did not get the result of its update.
      if (failedCall) for (const reply of failedCall.answers) void this.#track(signal(failedCall.from, reply));
    });
  }

  /** Lets other workflows use `request`. An update returns once `isIdle` says that the workflow has acted on it. */
  acceptRequests(isIdle: () => boolean): void {
    handleUpdate(callUpdate, async ({ from, ...message }) => {
      const call: Call = { from, answers: [] };
      this.#openCalls.add(call);
      const original = this.#receive(message, call);
      if (!original) await condition(isIdle);
      this.#openCalls.delete(call);
      return [...(original?.call?.answers ?? []), ...call.answers];
    });
  }

  /** Resolves to false if the receiver has ended. It also works after a cancellation, when much must be released. */
  send<Body>(to: string, { name }: Signal<Body>, body: Body): Promise<boolean> {
    return this.#track(signal(to, { name, key: uuid4(), body }));
  }

  /**
   * Like `send`, for a receiver that accepts requests. A request takes effect even if a crash then undoes this workflow
   * task, so use it only to ask for a ticket or to release one. With `repetition`, it does not count as a duplicate.
   */
  request<Body extends { ticket: string }>(
    to: string,
    { name, hasReply = false }: Signal<Body>,
    body: Body,
    repetition = 0,
  ): Promise<boolean> {
    const message = { name, key: `${name} ${body.ticket}${repetition > 0 ? ` ${repetition}` : ''}`, body };
    const calling = CancellationScope.nonCancellable(() =>
      singleAttemptActivities.callWorkflow(to, { ...message, from: workflowInfo().workflowId }, { hasReply }),
    );
    return this.#track(
      calling
        .catch(() => null)
        .then((replies) => {
          for (const reply of replies ?? []) this.#receive(reply);
          return replies !== null || signal(to, message);
        }),
    );
  }

  /** Answers a request: in its update if that is still open, and otherwise by a signal. */
  reply<Body>(to: string, reply: Signal<Body>, body: Body, onReceiverEnded: () => void): void {
    const call = [...this.#openCalls].find(({ from }) => from === to);
    if (call) call.answers.push({ name: reply.name, key: uuid4(), body });
    else {
      void this.send(to, reply, body).then((isDelivered) => {
        if (!isDelivered) onReceiverEnded();
      });
    }
  }

  /** Temporal drops a signal that is still in flight when its sender closes, so call this before closing. */
  async flush(): Promise<void> {
    while (this.#inFlight.size > 0) await Promise.all(this.#inFlight);
  }

  /** Handles a new message. For a duplicate, it returns the record of the original instead. */
  #receive({ name, key, body }: Message, call?: Call): SeenMessage | undefined {
    const original = this.seen.find((each) => each.key === key);
    if (original) {
      // A caller sends a request again only after it has given up on the update, so no reply may go there any more.
      const abandoned = original.call;
      if (abandoned && this.#openCalls.has(abandoned) && patched('close-abandoned-call')) {
        this.#openCalls.delete(abandoned);
      }
      return original;
    }
    if (key === '' || !this.#handlers.get(name)?.(body)) {
      log.warn('Dropped a signal that was unsigned or malformed', { signal: name });
      return undefined;
    }
    if (this.seen.push({ key, call }) > MAX_KEYS_REMEMBERED) this.seen.shift();
    sinks().status.signalReceived(name);
    return undefined;
  }

  #track(sending: Promise<boolean>): Promise<boolean> {
    const tracked = sending.finally(() => this.#inFlight.delete(tracked));
    this.#inFlight.add(tracked);
    return tracked;
  }
}

function signal(to: string, { name, key, body }: Message): Promise<boolean> {
  return CancellationScope.nonCancellable(() => getExternalWorkflowHandle(to).signal(name, { key, body })).then(
    () => true,
    () => false,
  );
}
