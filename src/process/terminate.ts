import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { BOOT_ID, processTable, type ProcessInfo } from './table.js';
import type { ProcessTag } from './tags.js';

const GRACE_MS = 2000;
const GIVE_UP_AFTER_MS = 10_000;

export const processIdentitySchema = z.object({
  pid: z.number().int().positive(),
  started: z.number(),
  boot: z.string().optional(),
});
export type ProcessIdentity = z.infer<typeof processIdentitySchema>;

export function identify(pid: number | undefined): ProcessIdentity | undefined {
  const found = pid === undefined ? undefined : processTable.get(pid);
  return found && { pid: found.pid, started: found.started, boot: BOOT_ID };
}

/** Also returns false if the pid now belongs to another process. */
export function isAlive({ pid, started, boot = BOOT_ID }: ProcessIdentity): boolean {
  return boot === BOOT_ID && processTable.get(pid)?.started === started;
}

/** Sends SIGTERM to the processes that `find` returns, and SIGKILL after the grace period. Polls until none is left. */
export async function terminateProcesses(find: () => readonly ProcessIdentity[], graceMs = GRACE_MS): Promise<void> {
  const signalled = new Map<number, ProcessIdentity>();
  const began = performance.now();
  for (let waited = 0; waited < graceMs + GIVE_UP_AFTER_MS; waited = performance.now() - began) {
    // A process that was found through its parent cannot be found again after the parent has exited.
    const remaining = [...find(), ...[...signalled.values()].filter(isAlive)];
    if (remaining.length === 0) return;
    for (const each of remaining) {
      if (waited >= graceMs) signal(each.pid, 'SIGKILL');
      else if (!signalled.has(each.pid)) signal(each.pid, 'SIGTERM');
      signalled.set(each.pid, each);
    }
    await sleep(Math.min(10 + waited / 4, 100));
  }
}

/** Returns the processes that carry `tag` or are in `group`, and all their descendants, except the `spared` pids. */
export function processTree(
  tag: ProcessTag,
  { group, since = 0, spared = [] }: { group?: number; since?: number; spared?: readonly number[] } = {},
): ProcessInfo[] {
  const candidates = processTable
    .all()
    .filter(({ pid, started }) => started >= since && pid !== process.pid && !spared.includes(pid));
  const members = new Set([
    ...candidates.filter((each) => each.group === group),
    ...processTable.withTag(candidates, tag),
  ]);
  for (const member of members) for (const each of candidates) if (each.parent === member.pid) members.add(each);
  return [...members];
}

/** A suspended process reacts only to SIGKILL, which it gets after the grace period. */
function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // The process has already exited, or Swarm has no permission to signal it.
  }
}
