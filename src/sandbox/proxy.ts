// The way out of a sandbox's network: an HTTP proxy for other hosts, and forwarded ports for this machine.
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { connect, isIPv6, type LookupFunction, type Server, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { RequestError, Server as ProxyChain, type PrepareRequestFunctionResult } from 'proxy-chain';
import { proxyFor } from '../network/proxy.js';
import type { Variables } from '../process/confinement.js';
import { withOptions } from './caches.js';
import { isListed, isLocalAddress, isLoopback, plainHost, type Destination } from './hosts.js';

export interface NetworkRules {
  /** Null allows every host other than this machine. */
  allowed: readonly string[] | null;
  /** Allowed in either case, even on this machine. */
  alsoAllowed: readonly string[];
  ports: readonly number[];
  /** Refused in every case. */
  refused: readonly string[];
}

export interface Refusal extends Destination {
  /** Names the setting that would allow the connection. */
  advice: string;
}

const LOOPBACK = 'localhost,127.0.0.1,::1';

export class NetworkProxy {
  readonly refusals: Refusal[] = [];
  readonly #http: ProxyChain;
  readonly #open = new Set<Server | Socket>();

  /** `env` may name the user's own proxy, which then gets the allowed requests. */
  constructor(
    private readonly rules: NetworkRules,
    private readonly env: Variables,
  ) {
    this.#http = new ProxyChain({
      prepareRequestFunction: ({ hostname, port, isHttp }) => this.#route({ host: plainHost(hostname), port }, isHttp),
    });
  }

  /** Answers the proxy requests that arrive at `server`. */
  serve(server: Server): void {
    this.#accept(server, (socket) => this.#http.server.emit('connection', socket));
  }

  /** Connects each client of `server` to that port of this machine. */
  forward(server: Server, port: number): void {
    this.#accept(server, (socket) => {
      socket.allowHalfOpen = true;
      const target = this.#track(connect({ host: 'localhost', port, allowHalfOpen: true }));
      pipeline(socket, target, socket, () => undefined);
    });
  }

  close(): void {
    for (const each of this.#open) {
      if ('destroy' in each) each.destroy();
      else each.close();
    }
  }

  #accept(server: Server, handle: (socket: Socket) => void): void {
    this.#track(server).on('connection', (socket) => handle(this.#track(socket)));
  }

  #track<T extends Server | Socket>(item: T): T {
    this.#open.add(item);
    item.on('error', () => undefined);
    item.once('close', () => this.#open.delete(item));
    return item;
  }

  async #route(destination: Destination, isHttp: boolean): Promise<PrepareRequestFunctionResult> {
    const { allowed, alsoAllowed, ports, refused } = this.rules;
    const { host, port } = destination;
    const isSwarm =
      isListed(refused, destination) || (isLoopback(host) && isListed(refused, { host: '127.0.0.1', port }));
    if (isSwarm) throw new RequestError('Swarm is out of reach from its sandbox.', 403);
    const isNamed = isListed([...(allowed ?? []), ...alsoAllowed], destination);
    const refuseIfLocal = (addresses: string[]) => {
      if (isNamed || !addresses.some(isLocalAddress) || (isLoopback(host) && ports.includes(port))) return;
      throw this.#refuse(destination, isLoopback(host) ? portAdvice(port) : hostAdvice(`${host}:${port}`));
    };
    refuseIfLocal([host]);
    if (allowed && !isNamed && !isLoopback(host)) throw this.#refuse(destination, hostAdvice(host));

    const url = new URL(`${isHttp ? 'http' : 'https'}://${isIPv6(host) ? `[${host}]` : host}:${port}`);
    const upstream = proxyFor(url, this.env);
    if (upstream) return { upstreamProxyUrl: upstream.url.href.replace(/^socks5:/, 'socks5h:') };
    const found = await lookup(host, { all: true }).catch(() => {
      throw new RequestError(`${host} was not found.`, 502);
    });
    refuseIfLocal(found.map(({ address }) => address));
    // A second lookup could give another answer, so the connection goes to the addresses that were checked.
    return { dnsLookup: fixedLookup(found) as PrepareRequestFunctionResult['dnsLookup'] };
  }

  #refuse(destination: Destination, advice: string): RequestError {
    if (!this.refusals.some((each) => each.advice === advice)) this.refusals.push({ ...destination, advice });
    return new RequestError(advice, 403);
  }
}

export function portAdvice(port: number): string {
  return `The sandbox blocked port ${port} of this machine. To allow it, add it to \`sandbox.ports\`.`;
}

function hostAdvice(host: string): string {
  return `The sandbox blocked the host ${host}. To allow it, add it to \`sandbox.network\`.`;
}

function fixedLookup(addresses: LookupAddress[]): LookupFunction {
  const [first] = addresses;
  return (_, { all }, callback) => callback(null, all ? addresses : (first?.address ?? ''), first?.family);
}

/** The variables that make programs use the proxy. Node and Java need more than the usual ones. */
export function proxyVariables(port: number, env: Variables): Variables {
  const url = `http://127.0.0.1:${port}`;
  const forJava = ['http', 'https'].flatMap((each) => [`-D${each}.proxyHost=127.0.0.1`, `-D${each}.proxyPort=${port}`]);
  return {
    ...{ HTTP_PROXY: url, HTTPS_PROXY: url, NO_PROXY: LOOPBACK, ALL_PROXY: undefined },
    ...{ http_proxy: url, https_proxy: url, no_proxy: LOOPBACK, all_proxy: undefined },
    // With this variable, Node 22 prints a warning at every start, which breaks tests that compare a program's output.
    ...(!process.version.startsWith('v22.') && { NODE_USE_ENV_PROXY: '1' }),
    YARN_HTTP_PROXY: url,
    YARN_HTTPS_PROXY: url,
    MAVEN_OPTS: withOptions(env.MAVEN_OPTS, ...forJava, '-Daether.connector.http.useSystemProperties=true'),
    GRADLE_OPTS: withOptions(env.GRADLE_OPTS, ...forJava),
  };
}
