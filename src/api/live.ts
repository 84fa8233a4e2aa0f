import { io, type Socket } from 'socket.io-client';
import { ApiError } from './error.js';
import {
  CURSOR_FIELDS,
  type Handshake,
  type QueryOf,
  type ToClient,
  type Topic,
  type ToServer,
  type ValueOf,
} from './topics.js';

/** While `disconnected`, the client keeps reconnecting. `refused` means a wrong token, and is final. */
export type ConnectionState = 'connected' | 'disconnected' | 'refused';

export interface Watcher<Value> {
  /** If this callback returns a promise, the next value is delivered only after the promise settles. */
  onValue: (value: Value) => unknown;
  /** Called when an error ends the watch, for example because the run does not exist. */
  onError?: (error: ApiError) => void;
}

interface Watch extends Watcher<never> {
  topic: Topic;
  query: object;
}

/** One socket to the service. After a lost connection, each watch resumes where it stopped. */
export class LiveConnection {
  readonly #socket: Socket<ToClient, ToServer>;
  readonly #watches = new Map<string, Watch>();
  #lastId = 0;

  constructor(url: string, auth: Handshake, onState: (state: ConnectionState) => void) {
    const socket = (this.#socket = io(url, {
      auth,
      forceNew: true,
      transports: ['websocket'],
      reconnectionDelay: 250,
      reconnectionDelayMax: 2000,
    }));
    socket.on('connect', () => {
      for (const [id, { topic, query }] of this.#watches) socket.emit('watch', { id, topic, query });
      onState('connected');
    });
    socket.on('disconnect', () => onState('disconnected'));
    socket.on('connect_error', (error) => {
      onState(socket.active ? 'disconnected' : 'refused');
      if (socket.active) return;
      for (const id of this.#watches.keys()) this.#end(id, new ApiError(401, { error: error.message, field: null }));
    });
    socket.on(
      'update',
      ((id, value, received) => void this.#deliver(id, value).finally(received)) satisfies ToClient['update'],
    );
    socket.on('refused', ((id, failure) =>
      this.#end(id, new ApiError(failure.status, failure))) satisfies ToClient['refused']);
  }

  /** Subscribes to a topic. Returns a function that unsubscribes. */
  watch<Name extends Topic>(topic: Name, query: QueryOf<Name>, watcher: Watcher<ValueOf[Name]>): () => void {
    const id = String(++this.#lastId);
    this.#watches.set(id, { topic, query, ...watcher });
    if (this.#socket.connected) this.#socket.emit('watch', { id, topic, query });
    return () => {
      if (this.#watches.delete(id) && this.#socket.connected) this.#socket.emit('unwatch', id);
    };
  }

  close(): void {
    this.#watches.clear();
    this.#socket.close();
  }

  async #deliver(id: string, value: unknown): Promise<void> {
    const watch = this.#watches.get(id);
    if (!watch) return;
    const cursor = CURSOR_FIELDS[watch.topic];
    if (cursor) watch.query = { ...watch.query, [cursor]: (value as { next: number }).next };
    await watch.onValue(value as never);
  }

  #end(id: string, error: ApiError): void {
    const watch = this.#watches.get(id);
    this.#watches.delete(id);
    watch?.onError?.(error);
  }
}
