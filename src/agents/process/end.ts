import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { processTable, type ProcessInfo } from './table.js';

const GRACE_MS = 2000;
const GIVE_UP_AFTER_MS = 10_000;

export const processIdentitySchema = z.object({ pid: z.number().int().positive(), started: z.number() });
export type ProcessIdentity = z.infer<typeof processIdentitySchema>;

export function identify(pid: number | undefined): ProcessIdentity | undefined {
  const found = pid === undefined ? undefined : processTable.get(pid);
  return found && { pid: found.pid, started: found.started };
}

/** False also when the pid now belongs to another process. */
export function isAlive({ pid, started }: ProcessIdentity): boolean {
  return processTable.get(pid)?.started === started;
}

/** Asks what `find` finds to end, then kills it, and looks again until nothing is left. */
export async function endProcesses(find: () => readonly ProcessIdentity[], graceMs = GRACE_MS): Promise<void> {
  const asked = new Map<number, ProcessIdentity>();
  const began = performance.now();
  for (let waited = 0; waited < graceMs + GIVE_UP_AFTER_MS; waited = performance.now() - began) {
    // One that was found through its parent can no longer be found once that has ended.
    const left = [...find(), ...[...asked.values()].filter(isAlive)];
    if (left.length === 0) return;
    for (const each of left) {
      if (waited >= graceMs) signal(each.pid, 'SIGKILL');
      else if (!asked.has(each.pid)) signal(each.pid, 'SIGTERM');
      asked.set(each.pid, each);
    }
    await sleep(Math.min(10 + waited / 4, 100));
  }
}

/**
 * The processes that carry `mark` in their environment or are in `group`, and all their descendants. The mark finds
 * those that left for a session of their own; group and descent find those that cleared their environment.
 */
export function family(mark: string, { group, since = 0 }: { group?: number; since?: number } = {}): ProcessInfo[] {
  const candidates = processTable.all().filter(({ pid, started }) => started >= since && pid !== process.pid);
  const members = new Set([
    ...candidates.filter((each) => each.group === group),
    ...processTable.withEnvironment(candidates, mark),
  ]);
  for (const member of members) for (const each of candidates) if (each.parent === member.pid) members.add(each);
  return [...members];
}

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has ended by itself, or is not ours to end.
  }
}
