// Holds the connections. Runs share a connection only if they have the same proxy and trust the same certificates.
import { createHash } from 'node:crypto';
import { unescape } from 'node:querystring';
import { createSecureContext } from 'node:tls';
import { Agent, Dispatcher, ProxyAgent } from 'undici';

const agents = new Map<string, Dispatcher>();

/** Chooses a proxy for each request, because a redirect can lead to a host that needs another one. */
export class RoutingDispatcher extends Dispatcher {
  constructor(
    private readonly proxyOf: (target: URL) => URL | undefined,
    private readonly ca: string[] | undefined,
  ) {
    super();
  }

  override dispatch(options: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
    const proxy = this.proxyOf(new URL(options.origin ?? ''));
    const key = createHash('sha256')
      .update(JSON.stringify([proxy, this.ca]))
      .digest('hex');
    const agent = agents.get(key) ?? agentFor(proxy, this.ca);
    agents.set(key, agent);
    return agent.dispatch(options, handler);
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
