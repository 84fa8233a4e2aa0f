// Decides which hosts a program in the sandbox may reach.
import { BlockList, isIP } from 'node:net';
import { networkInterfaces } from 'node:os';

export interface Destination {
  host: string;
  port: number;
}

/** A pattern is `example.com`, `*.example.com` for its subdomains, or either with `:PORT`. */
export function isListed(patterns: readonly string[], { host, port }: Destination): boolean {
  return patterns.some((pattern) => {
    const [, name = '', onlyPort] = /^(.*?)(?::(\d+))?$/.exec(pattern.toLowerCase()) ?? [];
    const isSameHost = name.startsWith('*.') ? host.endsWith(name.slice(1)) : host === plainHost(name);
    return isSameHost && (onlyPort === undefined || Number(onlyPort) === port);
  });
}

/** Removes the brackets of an IPv6 address and the final dot of a name. */
export function plainHost(host: string): string {
  return host.toLowerCase().replace(/^\[|\]$|\.$/g, '');
}

export function destinationOf(url: string): Destination | undefined {
  if (!URL.canParse(url)) return undefined;
  const { hostname, port, protocol } = new URL(url);
  return { host: plainHost(hostname), port: Number(port) || (protocol === 'https:' ? 443 : 80) };
}

export function isLoopback(host: string): boolean {
  return ['localhost', '127.0.0.1', '::1'].includes(host);
}

/** Whether the address leads to this machine, or to a cloud's metadata service, which hands out credentials. */
export function isLocalAddress(address: string): boolean {
  if (isIP(address) === 0) return /(^|\.)localhost$/.test(address);
  const local = new BlockList();
  for (const [network, bits] of [
    ['127.0.0.0', 8],
    ['0.0.0.0', 8],
    ['169.254.0.0', 16],
    ['100.100.100.200', 32],
  ] as const) {
    local.addSubnet(network, bits);
  }
  for (const [network, bits] of [
    ['::', 127],
    ['fe80::', 10],
    ['fd00:ec2::', 32],
  ] as const) {
    local.addSubnet(network, bits, 'ipv6');
  }
  for (const own of Object.values(networkInterfaces()).flat()) {
    if (own) local.addAddress(own.address, familyOf(own.address));
  }
  return local.check(address, familyOf(address));
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4';
}
