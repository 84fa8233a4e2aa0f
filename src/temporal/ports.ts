// The ports of the embedded server. Temporal asks the system for more ports for its inner services, before it listens on
// these. So these are chosen outside the system's ephemeral range, or Temporal could be given one of them twice.
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import getPort from 'get-port';
import * as z from 'zod';
import { parseJson } from '../core/json.js';
import { writeAtomically } from '../files/text-file.js';
import { ephemeralRange, LOWEST_PORT } from '../process/ports.js';
import type { StateFolder } from '../state/state-folder.js';

const HOST = '127.0.0.1';
const FILE = 'ports.json';
const CANDIDATES = 200;

/** Returns the server's port and its Web UI's. With `reuse`, an open Web UI still works after a restart. */
export async function choosePorts(state: StateFolder, { reuse }: { reuse: boolean }): Promise<[number, number]> {
  const earlier = reuse ? (parseJson(z.array(z.number()), state.read(FILE) ?? '') ?? []) : [];
  const ports: [number, number] = [await freePort(earlier[0]), await freePort(earlier[1])];
  await writeAtomically(state.file(FILE), JSON.stringify(ports));
  return ports;
}

async function freePort(earlier: number | undefined): Promise<number> {
  const [low, high] = ephemeralRange();
  const isSafe = (port: number) => port < low || port > high;
  // The ports of a killed server become free a moment after it has exited.
  for (let tries = 1; earlier !== undefined && isSafe(earlier) && tries <= 10; tries++) {
    if ((await getPort({ host: HOST, port: earlier })) === earlier) return earlier;
    await sleep(20);
  }
  // If the range covers every port, the system chooses one.
  const candidates = Array.from({ length: CANDIDATES }, () => randomInt(LOWEST_PORT, 65_536)).filter(isSafe);
  return getPort({ host: HOST, port: candidates });
}
