// The pid files by which the long-lived processes of a project are found.
import writeFileAtomic from 'write-file-atomic';
import { parseJson } from '../core/json.js';
import {
  isAlive,
  isAliveNow,
  processIdentitySchema,
  terminateProcesses,
  type ProcessIdentity,
} from '../process/terminate.js';
import type { StateFolder } from './state-folder.js';

type DaemonRole = 'service' | 'temporal' | 'watchdog' | 'worker';

export function readPid(state: StateFolder, role: DaemonRole): ProcessIdentity | undefined {
  return parseJson(processIdentitySchema, state.read(`${role}.pid`) ?? '');
}

export function runningDaemon(state: StateFolder, role: DaemonRole): ProcessIdentity | undefined {
  return [readPid(state, role)].find((identity) => identity && isAlive(identity));
}

/** The pids of the processes that a clean-up must never kill. */
export function daemonPids(state: StateFolder): number[] {
  return (['service', 'temporal', 'watchdog'] as const).flatMap((role) => runningDaemon(state, role)?.pid ?? []);
}

export async function stopDaemon(state: StateFolder, role: DaemonRole, graceMs: number): Promise<void> {
  const daemon = runningDaemon(state, role);
  if (daemon) await terminateProcesses(() => [daemon].filter(isAliveNow), graceMs);
}

/** The folder in which a supervisor records the programs that it runs, where process tags are not enough. */
export function programsFolder(state: StateFolder): string {
  return state.file('programs');
}

export function writePid(state: StateFolder, role: DaemonRole, identity: ProcessIdentity): void {
  writeFileAtomic.sync(state.file(`${role}.pid`), JSON.stringify(identity), { fsync: false });
}
