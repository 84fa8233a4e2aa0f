// Decides which proxy a request uses, from the variables that curl and most other programs read.
import { BlockList, isIP } from 'node:net';
import type { Environment } from '../environment/current.js';
import { NetworkError } from './network-error.js';

export const PROXY_VARIABLES = ['https_proxy', 'HTTPS_PROXY', 'http_proxy', 'HTTP_PROXY', 'no_proxy', 'NO_PROXY'];

const SCHEMES = ['http:', 'https:', 'socks5:'];
/** A proxy on another machine would take these hosts for itself. */
const THIS_MACHINE = /^((.+\.)?localhost|127(\.\d+){3}|0\.0\.0\.0|::1?)$/;

export interface ProxyServer {
  /** May hold a password, so it must not appear in a message. */
  url: URL;
  /** The variable that names the proxy. */
  variable: string;
}

/** Returns null if the request goes directly to its server. */
export function proxyFor(target: URL, environment: Environment): ProxyServer | null {
  const proxy = variableOf(target.protocol === 'https:' ? 'https_proxy' : 'http_proxy', environment);
  const host = target.hostname.replace(/^\[|\]$|\.$/g, '');
  if (!proxy || THIS_MACHINE.test(host)) return null;
  const port = target.port || (target.protocol === 'https:' ? '443' : '80');
  const exceptions =
    variableOf('no_proxy', environment)
      ?.value.toLowerCase()
      .split(/[\s,]+/) ?? [];
  if (exceptions.some((exception) => covers(exception, host, port))) return null;

  const { name, value } = proxy;
  // The library always lets a SOCKS proxy look up the host, which is what `socks5h` asks for.
  const text = value.includes('://') ? value.replace(/^socks(5h)?:/i, 'socks5:') : `http://${value}`;
  const url = URL.canParse(text) ? new URL(text) : null;
  if (!url?.hostname || !SCHEMES.includes(url.protocol) || /%(?![\da-f]{2})/i.test(url.username + url.password)) {
    throw new NetworkError(`${name} must be an http, https or socks5 URL, such as http://HOST:PORT`);
  }
  return { url, variable: name };
}

/** The name in lower case comes first. */
function variableOf(lowerCase: string, environment: Environment): { name: string; value: string } | undefined {
  return [lowerCase, lowerCase.toUpperCase()]
    .map((name) => ({ name, value: environment[name]?.trim() ?? '' }))
    .find(({ value }) => value !== '');
}

/** An exception is `*`, a domain, an address or a range of addresses. A domain or an address may have a port. */
function covers(exception: string, host: string, port: string): boolean {
  if (exception === '*') return true;
  const [, written = exception, onlyPort = port] = /^(\[.+\]|[^:]+):(\d+)$/.exec(exception) ?? [];
  if (onlyPort !== port) return false;
  const name = written.replace(/^\*?\.|^\[|\]$|\.$/g, '');
  return isIP(host) ? isInRange(host, name) : host === name || host.endsWith(`.${name}`);
}

function isInRange(address: string, range: string): boolean {
  const [family, maxBits] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  const [, network = '', bits = maxBits] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
  if (isIP(network) !== isIP(address) || Number(bits) > maxBits) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(address, family);
}
