// The files through which commands find a project's service.
import { statSync, utimesSync, writeFileSync } from 'node:fs';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { endProcesses, isAlive, processIdentitySchema, type ProcessIdentity } from '../agents/process/end.js';
import { parseJson } from '../core/json.js';
import type { StateFolder } from '../store/state-folder.js';
import { endpointSchema } from './endpoint.js';

type Role = 'service' | 'temporal' | 'watchdog' | 'worker';

const recordSchema = z.object({
  version: z.literal(1),
  service: processIdentitySchema,
  endpoint: endpointSchema,
  build: z.object({ version: z.string(), builtAt: z.number() }),
  /** Of the HTTP API. */
  url: z.string(),
  relay: z.object({ port: z.number(), secret: z.string() }),
});
export type ServiceRecord = z.infer<typeof recordSchema>;

export function readPid(state: StateFolder, role: Role): ProcessIdentity | undefined {
  return parseJson(processIdentitySchema, state.read(`${role}.pid`) ?? '');
}

export function living(state: StateFolder, role: Role): ProcessIdentity | undefined {
  return [readPid(state, role)].find((identity) => identity && isAlive(identity));
}

/** Those that must outlive any clean-up. */
export function daemonPids(state: StateFolder): number[] {
  return (['service', 'temporal', 'watchdog'] as const).flatMap((role) => living(state, role)?.pid ?? []);
}

export async function endDaemon(state: StateFolder, role: Role, graceMs: number): Promise<void> {
  const daemon = living(state, role);
  if (daemon) await endProcesses(() => [daemon].filter(isAlive), graceMs);
}

export function writePid(state: StateFolder, role: Role, identity: ProcessIdentity): void {
  writeFileAtomic.sync(state.file(`${role}.pid`), JSON.stringify(identity), { fsync: false });
}

/** The service, if it is alive and takes work. */
export function readyService(state: StateFolder): ServiceRecord | undefined {
  const record = parseJson(recordSchema, state.read('service.json') ?? '');
  if (!record || !isAlive(record.service)) return undefined;
  return !record.endpoint.embedded || living(state, 'temporal') ? record : undefined;
}

export function announceReady(state: StateFolder, record: ServiceRecord): void {
  writeFileAtomic.sync(state.file('service.json'), JSON.stringify(record), { fsync: false, mode: 0o600 });
}

export function announceStopping(state: StateFolder): void {
  state.remove('service.json');
}

/**
 * Marks left for the service: it is in `use`, or a person wants it kept `up`, has taken it `down` or said `resume`.
 * And by it: its `pulse`, and until when a `full-disk` holds work up.
 */
export type Mark = 'use' | 'up' | 'down' | 'resume' | 'pulse' | 'full-disk';

/** An empty file and its time, so that it works on a full disk. */
export function mark(state: StateFolder, name: Mark, at = Date.now()): void {
  const path = state.file(`${name}.mark`);
  writeFileSync(path, '');
  utimesSync(path, at / 1000, at / 1000);
}

export function unmark(state: StateFolder, name: Mark): void {
  state.remove(`${name}.mark`);
}

export function markedAt(state: StateFolder, name: Mark): number | undefined {
  return statSync(state.file(`${name}.mark`), { throwIfNoEntry: false })?.mtimeMs;
}
