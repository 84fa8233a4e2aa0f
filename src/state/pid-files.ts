// The pid files by which the long-lived processes of a project are found.
import writeFileAtomic from 'write-file-atomic';
import { parseJson } from '../core/json.js';
import { endProcesses, isAlive, processIdentitySchema, type ProcessIdentity } from '../process/terminate.js';
import type { StateFolder } from './state-folder.js';

type Role = 'service' | 'temporal' | 'watchdog' | 'worker';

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
