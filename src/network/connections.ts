// Holds the connections. Runs share a connection only if they have the same proxy and trust the same certificates.
import { createHash } from 'node:crypto';
import { unescape } from 'node:querystring';
import { createSecureContext } from 'node:tls';
import { Agent, Dispatcher, fetch, ProxyAgent, type RequestInit as UndiciInit } from 'undici';

export interface ConnectionOptions {
  proxyOf: (target: URL) => URL | undefined;
  /** The certificate authorities to trust; undefined for Node's default. */
  ca: string[] | undefined;
}

const agents = new Map<string, Dispatcher>();

export async function fetchThrough(
  options: ConnectionOptions,
  url: string | URL,
  init: RequestInit,
): Promise<Response> {
  const response = await fetch(url, { ...(init as UndiciInit), dispatcher: new RoutingDispatcher(options) });
  // The library has a `Response` class of its own, which callers that test for the global class would not accept.
  const { status, statusText, headers, body } = response;
  const converted = new Response(body, { status, statusText, headers: [...headers] });
  return Object.defineProperties(converted, {
    url: { value: response.url },
    redirected: { value: response.redirected },
  });
}

/** Chooses a proxy for each request, because a redirect can lead to a host that needs another one. */
class RoutingDispatcher extends Dispatcher {
  constructor(private readonly options: ConnectionOptions) {
    super();
  }

  override dispatch(request: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
    const { proxyOf, ca } = this.options;
    const proxy = proxyOf(new URL(request.origin ?? ''));
    const key = createHash('sha256')
      .update(JSON.stringify([proxy, ca]))
      .digest('hex');
    const agent = agents.get(key) ?? agentFor(proxy, ca);
    agents.set(key, agent);
    return agent.dispatch(request, handler);
  }
}

function agentFor(proxy: URL | undefined, ca: string[] | undefined): Dispatcher {
  // Parsing the certificates is slow, so it is done once, and not for each connection.
  const tls = ca && { secureContext: createSecureContext({ ca }) };
  if (!proxy) return new Agent({ connect: tls });
  // The library decodes these for an HTTP proxy, but not for a SOCKS proxy.
  const login = { username: unescape(proxy.username), password: unescape(proxy.password) };
  return new ProxyAgent({
    uri: proxy.href,
    ...login,
    // Many proxies open a tunnel only to port 443, so plain HTTP uses none.
    proxyTunnel: false,
    requestTls: tls,
    proxyTls: proxy.protocol === 'https:' ? tls : undefined,
  });
}
