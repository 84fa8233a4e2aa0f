import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { BOOT, processTable, type ProcessInfo } from './table.js';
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
  return found && { pid: found.pid, started: found.started, boot: BOOT };
}

/** False also when the pid now belongs to another process. */
export function isAlive({ pid, started, boot = BOOT }: ProcessIdentity): boolean {
  return boot === BOOT && processTable.get(pid)?.started === started;
}

/** Asks what `find` finds to end, then kills it, and looks again until nothing is left. */
export async function terminateProcesses(find: () => readonly ProcessIdentity[], graceMs = GRACE_MS): Promise<void> {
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

/** The processes that carry `mark` or are in `group`, and all their descendants, but for the `spared` ones. */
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

/** One that is stopped acts on SIGKILL only, and gets that after the grace. */
function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has ended by itself, or is not ours to end.
  }
}
