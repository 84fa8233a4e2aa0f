import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { hasCode } from '../core/errors.js';
import { BOOT_ID, HAS_PROC, processTable, type ProcessInfo, type ProcessTag } from './table.js';

const GRACE_MS = 2000;
const GIVE_UP_AFTER_MS = 10_000;
/** The system does not reuse a pid within `gap`. A zombie still has its pid, and is noticed within `total`. */
const RECHECK_AFTER_MS = { gap: 5000, total: 60_000 };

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

/** By pid, the processes that `ps` has shown, and whose pid has been in use at each look since then. */
const watched = new Map<number, { started: number; listedAt: number; seenAt: number }>();

/**
 * Also returns false if the pid now belongs to another process. This is cheap enough to poll, since it seldom runs `ps`.
 * Before sending a signal, use `isAliveNow`.
 */
export function isAlive(identity: ProcessIdentity): boolean {
  if (HAS_PROC) return isAliveNow(identity);
  // The wall clock goes on while the machine sleeps.
  const now = Date.now();
  for (const [pid, { listedAt, seenAt }] of watched) {
    const isOld = Math.abs(now - seenAt) > RECHECK_AFTER_MS.gap || now - listedAt > RECHECK_AFTER_MS.total;
    if (isOld) watched.delete(pid);
  }
  const { pid, started } = identity;
  const known = watched.get(pid);
  if (known?.started === started && isPidInUse(pid)) known.seenAt = now;
  else if (isAliveNow(identity)) watched.set(pid, { started, listedAt: now, seenAt: now });
  else return false;
  return true;
}

/** Like `isAlive`, but relies on no earlier answer. */
export function isAliveNow({ pid, started, boot = BOOT_ID }: ProcessIdentity): boolean {
  const alive = boot === BOOT_ID && isPidInUse(pid) && processTable.get(pid)?.started === started;
  if (!alive) watched.delete(pid);
  return alive;
}

function isPidInUse(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, 'EPERM');
  }
}

/** Sends SIGTERM to the processes that `find` returns, and SIGKILL after the grace period. Polls until none is left. */
export async function terminateProcesses(find: () => readonly ProcessIdentity[], graceMs = GRACE_MS): Promise<void> {
  const signalled = new Map<number, ProcessIdentity>();
  const began = performance.now();
  for (let waited = 0; waited < graceMs + GIVE_UP_AFTER_MS; waited = performance.now() - began) {
    const found = find();
    const isFound = ({ pid }: ProcessIdentity) => found.some((each) => each.pid === pid);
    // A process that was found through its parent cannot be found again after the parent has exited.
    const remaining = [...found, ...[...signalled.values()].filter((each) => !isFound(each) && isAliveNow(each))];
    if (remaining.length === 0) return;
    for (const each of remaining) {
      if (waited >= graceMs) signal(each.pid, 'SIGKILL');
      else if (!signalled.has(each.pid)) signal(each.pid, 'SIGTERM');
      signalled.set(each.pid, each);
    }
    await sleep(Math.min(10 + waited / 4, 100));
  }
}

interface TreeSearch {
  group?: number;
  since?: number;
  spared?: readonly number[];
  /** Picks further members from the candidates. */
  recognize?: (candidates: readonly ProcessInfo[]) => ProcessInfo[];
}

/** Returns the processes that carry `tag` or are in `group`, and all their descendants, except the `spared` pids. */
export function processTree(
  tag: ProcessTag,
  { group, since = 0, spared = [], recognize }: TreeSearch = {},
): ProcessInfo[] {
  const candidates = processTable
    .all()
    .filter(({ pid, started }) => started >= since && pid !== process.pid && !spared.includes(pid));
  const members = new Set([
    ...candidates.filter((each) => each.group === group),
    ...processTable.withTag(candidates, tag),
    ...(recognize?.(candidates) ?? []),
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
