import { clip } from '../core/text.js';
import { proxyAwareFetch } from '../network/fetch.js';
import { NetworkError } from '../network/network-error.js';
import type { Provider } from './providers.js';
import { retryTime, type VendorError } from './vendor-errors.js';

const PLAIN_HEADERS = ['accept', 'content-type', 'user-agent', 'anthropic-version'];
const KEY_HEADERS = ['authorization', 'x-api-key', 'x-goog-api-key'];

/** The server answered with an error. SDKs pass this on as the cause of their own error. */
export class StatusError extends Error {
  constructor(readonly status: number) {
    super(`status ${status}`);
  }
}

/**
 * The `fetch` for one SDK call. The SDKs differ in what they take from the environment, whether they can be aborted,
 * and which details of an error they keep. This class makes them all behave the same.
 */
export class GuardedFetch {
  /** The server's answer, if it was an error. */
  vendorError: VendorError | null = null;
  networkError: NetworkError | null = null;
  timedOut = false;
  readonly #abort = new AbortController();
  readonly #signal: AbortSignal;
  readonly #timer: NodeJS.Timeout;

  constructor(
    private readonly provider: Provider,
    private readonly options: { silenceMs: number; signal?: AbortSignal; onData?: () => void },
  ) {
    this.#signal = AbortSignal.any([this.#abort.signal, ...(options.signal ? [options.signal] : [])]);
    this.#timer = setTimeout(() => {
      this.timedOut = true;
      this.#abort.abort();
    }, options.silenceMs);
  }

  readonly fetch: typeof fetch = async (url, init) => {
    this.vendorError = null;
    const response = await proxyAwareFetch(url instanceof Request ? url.url : url, {
      ...init,
      headers: this.#allowed(init?.headers),
      signal: this.#signal,
      // Following a redirect would send the key and the prompt to the redirect's target.
      redirect: 'manual',
      // A local provider may get private work, which a proxy must not see.
      direct: this.provider.local === true,
    }).catch((error: unknown) => {
      if (error instanceof NetworkError) this.networkError = error;
      throw error;
    });
    if (!response.ok) {
      const body = await response.text();
      this.vendorError = {
        status: response.status,
        message: clip(body, 4000),
        retryAt: retryTime(body, Date.now(), response.headers),
      };
      throw new StatusError(response.status);
    }
    const activityMonitor = new TransformStream<Uint8Array, Uint8Array>({
      transform: (chunk, stream) => {
        this.#timer.refresh();
        this.options.onData?.();
        stream.enqueue(chunk);
      },
    });
    return new Response(response.body?.pipeThrough(activityMonitor), response);
  };

  throwIfAborted(): void {
    this.#signal.throwIfAborted();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#abort.abort();
  }

  #allowed(headers: RequestInit['headers']): [string, string][] {
    const { key, ownHeaders } = this.provider;
    return [...new Headers(headers)].filter(([name, value]) =>
      KEY_HEADERS.includes(name)
        ? key !== null && value.endsWith(key)
        : PLAIN_HEADERS.includes(name) || (ownHeaders !== undefined && name.startsWith(ownHeaders)),
    );
  }
}
