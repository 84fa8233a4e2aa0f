// Gives each turn and each check its own ports, so that test suites which read `SWARM_PORT` never collide.
import { randomInt } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { hasCode } from '../core/errors.js';

/** Development servers use many of the lower ports. */
export const LOWEST_PORT = 10_000;
const PORTS_PER_BLOCK = 10;
const BLOCK_DISTANCE = 16;
const MAX_TRIES = 100;

export class PortBlocks {
  /** The number of turns and commands that are running now. */
  inUse = 0;

  /** Calls `action` with the variable that names the first port of a free block. */
  async use<T>(action: (variables: Record<string, string>) => Promise<T>): Promise<T> {
    const block = await reserveBlock();
    this.inUse++;
    try {
      return await action(block ? { SWARM_PORT: String(block.first) } : {});
    } finally {
      this.inUse--;
      block?.lock.close();
    }
  }
}

/**
 * The port after the block is held open as a lock, which the services of other repositories see too. Returns null if
 * this process may not listen at all.
 */
async function reserveBlock(): Promise<{ first: number; lock: Server } | null> {
  const [low, high] = ephemeralRange();
  for (let tries = 1; tries <= MAX_TRIES; tries++) {
    const first = LOWEST_PORT + BLOCK_DISTANCE * randomInt(Math.floor((65_536 - LOWEST_PORT) / BLOCK_DISTANCE));
    // The system gives the ports of its ephemeral range to outgoing connections. That range may cover every port.
    const isEphemeral = first + PORTS_PER_BLOCK >= low && first <= high;
    if (isEphemeral && tries < MAX_TRIES / 2) continue;
    const lock = await listen(first + PORTS_PER_BLOCK, '127.0.0.1').catch(() => null);
    if (!lock) continue;
    const busy = await Promise.all(Array.from({ length: PORTS_PER_BLOCK }, (_, index) => isPortBusy(first + index)));
    if (!busy.includes(true)) return { first, lock };
    lock.close();
  }
  return null;
}

export async function isPortBusy(port: number): Promise<boolean> {
  // On macOS, listening on all addresses succeeds although a program listens on the loopback address.
  for (const host of process.platform === 'linux' ? [undefined] : [undefined, '127.0.0.1', '::1']) {
    try {
      const server = await listen(port, host);
      await new Promise((resolve) => server.close(resolve));
    } catch (error) {
      if (hasCode(error, 'EADDRINUSE')) return true;
    }
  }
  return false;
}

function listen(port: number, host: string | undefined): Promise<Server> {
  return new Promise((resolve, reject) => {
    const server = createServer((socket) => socket.destroy()).unref();
    server.on('error', reject).listen({ port, host }, () => resolve(server));
  });
}

export function ephemeralRange(): [low: number, high: number] {
  try {
    const [low, high] = readFileSync('/proc/sys/net/ipv4/ip_local_port_range', 'utf8').split(/\s+/).map(Number);
    if (low && high) return [low, high];
  } catch {
    // Only Linux has this file. The range below is the default of macOS.
  }
  return [49_152, 65_535];
}
