// The files through which commands find a project's service.
import { statSync, writeFileSync } from 'node:fs';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { isAlive, processIdentitySchema, type ProcessIdentity } from '../agents/process/end.js';
import { parseJson } from '../core/json.js';
import type { StateFolder } from '../store/state-folder.js';
import { endpointSchema } from './endpoint.js';

type Role = 'service' | 'temporal';

const recordSchema = z.object({ version: z.literal(1), service: processIdentitySchema, endpoint: endpointSchema });
export type ServiceRecord = z.infer<typeof recordSchema>;

export function readPid(state: StateFolder, role: Role): ProcessIdentity | undefined {
  return parseJson(processIdentitySchema, state.read(`${role}.pid`) ?? '');
}

export function writePid(state: StateFolder, role: Role, identity: ProcessIdentity): void {
  writeFileAtomic.sync(state.file(`${role}.pid`), JSON.stringify(identity), { fsync: false });
}

/** The service, if it is alive and takes work. */
export function readyService(state: StateFolder): ServiceRecord | undefined {
  const record = parseJson(recordSchema, state.read('service.json') ?? '');
  if (!record || !isAlive(record.service)) return undefined;
  const temporal = readPid(state, 'temporal');
  return !record.endpoint.embedded || (temporal && isAlive(temporal)) ? record : undefined;
}

export function announceReady(state: StateFolder, record: Omit<ServiceRecord, 'version'>): void {
  writeFileAtomic.sync(state.file('service.json'), JSON.stringify({ version: 1, ...record }), { fsync: false });
}

export function announceStopping(state: StateFolder): void {
  state.remove('service.json');
}

/** Marks left for the service: it is in `use`, or a person wants it kept `up`, has taken it `down` or said `resume`. */
export type Mark = 'use' | 'up' | 'down' | 'resume';

export function mark(state: StateFolder, name: Mark): void {
  writeFileSync(state.file(`${name}.mark`), new Date().toISOString());
}

export function unmark(state: StateFolder, name: Mark): void {
  state.remove(`${name}.mark`);
}

export function markedAt(state: StateFolder, name: Mark): number | undefined {
  return statSync(state.file(`${name}.mark`), { throwIfNoEntry: false })?.mtimeMs;
}
