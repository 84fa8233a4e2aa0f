import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { hasCode } from '../core/errors.js';
import { writeAtomically } from '../files/text-file.js';
import type { StateFolder } from '../state/state-folder.js';

const HOST = '127.0.0.1';
const FILE = 'api.port';

type Handler = (socket: Socket) => void;

/** The port of the HTTP API. Most runs never use it, so the HTTP server is loaded at the first connection. */
export class ApiPort {
  readonly #sockets = new Set<Socket>();
  #setLoader: (load: () => Promise<Handler>) => void = () => undefined;
  readonly #loader = new Promise<() => Promise<Handler>>((resolve) => (this.#setLoader = resolve));
  #handler: Promise<Handler> | undefined;

  private constructor(
    private readonly server: Server,
    onError: (error: unknown) => void,
  ) {
    server.on('connection', (socket) => {
      this.#accept(socket).catch((error: unknown) => {
        this.#handler = undefined;
        socket.destroy();
        onError(error);
      });
    });
  }

  /** Listens on the same port as before if it is free, so that an open page still works after a restart. */
  static async open(state: StateFolder, onError: (error: unknown) => void): Promise<ApiPort> {
    const before = Number(state.read(FILE));
    const server = createServer({ pauseOnConnect: true, noDelay: true });
    const api = new ApiPort(server, onError);
    const listen = (port: number) => once(server.listen(port, HOST), 'listening');
    await listen(Number.isInteger(before) && before > 1023 && before < 65_536 ? before : 0).catch((error: unknown) => {
      if (!hasCode(error, 'EADDRINUSE')) throw error;
      return listen(0);
    });
    if (api.#port !== before) await writeAtomically(state.file(FILE), String(api.#port));
    return api;
  }

  get url(): string {
    return `http://${HOST}:${this.#port}`;
  }

  /** Connections wait until this has been called. */
  serve(load: () => Promise<Handler>): void {
    this.#setLoader(load);
  }

  close(): void {
    this.server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  get #port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  async #accept(socket: Socket): Promise<void> {
    this.#sockets.add(socket);
    socket.on('error', () => undefined).once('close', () => this.#sockets.delete(socket));
    const handle = await (this.#handler ??= this.#loader.then((load) => load()));
    if (socket.destroyed) return;
    handle(socket);
    socket.resume();
  }
}
