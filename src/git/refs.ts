// Changes Swarm's own refs, and clears away the locks that a killed git has left on them.
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gitFailure } from './command.js';
import type { Repository } from './repository.js';

export const REFLOG_MESSAGE = 'swarm';
/** Git holds a ref's lock for milliseconds. */
const STALE_MS = 2000;
/** There while Swarm deletes refs, which takes the lock that all refs share. It shows whose a leftover one is. */
const DELETING = 'swarm-deleting';

export interface RefUpdate {
  ref: string;
  to: string;
  /** Where it must be now: null for nowhere. Without this, anywhere. */
  from?: string | null;
}

const queues = new WeakMap<Repository, Promise<unknown>>();

/** All of `updates` or none. The `spent` refs are deleted with them, unless the user's git is in the way of that. */
export function updateRefs(
  repository: Repository,
  updates: readonly RefUpdate[],
  spent: readonly string[] = [],
): Promise<void> {
  // One at a time, so that a lock is never that of a git which this process is still waiting for.
  const updating = Promise.resolve(queues.get(repository)).then(() => transact(repository, updates, spent));
  queues.set(
    repository,
    updating.catch(() => undefined),
  );
  return updating;
}

async function transact(
  repository: Repository,
  updates: readonly RefUpdate[],
  spent: readonly string[],
): Promise<void> {
  const inGit = (name: string) => join(repository.gitDir, name);
  const [sharedLock, marker] = [inGit('packed-refs.lock'), inGit(DELETING)];
  for (const { ref } of [...updates, ...spent.map((ref) => ({ ref }))]) await removeIfStale(inGit(`${ref}.lock`));
  const [markedAt, lockedAt = NaN] = [marker, sharedLock].map(changedAt);
  if (markedAt !== undefined && Math.abs(lockedAt - markedAt) < STALE_MS) {
    await removeIfStale(sharedLock, inGit('packed-refs.new'));
  }

  const deleted = changedAt(sharedLock) === undefined ? spent : [];
  const commands = [
    ...updates.map(({ ref, from, to }) =>
      from === null ? `create ${ref} ${to}` : `update ${ref} ${to}${from ? ` ${from}` : ''}`,
    ),
    ...deleted.map((ref) => `delete ${ref}`),
  ];
  if (deleted.length > 0) writeFileSync(marker, '');
  const args = ['update-ref', '--create-reflog', '-m', REFLOG_MESSAGE, '--stdin'];
  const result = await repository.tryGit(args, { input: commands.map((command) => `${command}\n`).join('') });
  rmSync(marker, { force: true });
  if (result.exitCode !== 0) throw gitFailure(args, result);
}

async function removeIfStale(lock: string, ...besides: string[]): Promise<void> {
  const since = changedAt(lock);
  if (since === undefined) return;
  await sleep(Math.min(STALE_MS, Math.max(0, since + STALE_MS - Date.now())));
  if (changedAt(lock) === since) for (const path of [...besides, lock]) rmSync(path, { force: true });
}

function changedAt(path: string): number | undefined {
  try {
    return statSync(path).mtimeMs;
  } catch {
    return undefined;
  }
}
