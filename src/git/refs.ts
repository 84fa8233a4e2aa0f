// Updates Swarm's own refs, and removes the stale locks that a killed git process has left on them.
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { asLines, gitFailure } from './command.js';
import type { Repository } from './repository.js';

export const REFLOG_MESSAGE = 'swarm';
/** Git holds a ref's lock for milliseconds. */
const STALE_MS = 2000;
/**
 * This marker file exists while Swarm deletes refs, which takes the lock that all refs share. The marker shows whether
 * a stale shared lock is Swarm's.
 */
const DELETING_MARKER = 'swarm-deleting';

export interface RefUpdate {
  ref: string;
  to: string;
  /** The commit that the ref must point to now; null if the ref must not exist. If omitted, any value is accepted. */
  from?: string | null;
}

const queues = new WeakMap<Repository, Promise<unknown>>();

/** Applies `updates` atomically. Also deletes the `obsolete` refs, unless the user's git holds the shared lock. */
export function updateRefs(
  repository: Repository,
  updates: readonly RefUpdate[],
  obsolete: readonly string[] = [],
): Promise<void> {
  // Updates run one at a time, so that a lock never belongs to a git command that this process is still waiting for.
  const updating = Promise.resolve(queues.get(repository)).then(() => transact(repository, updates, obsolete));
  queues.set(
    repository,
    updating.catch(() => undefined),
  );
  return updating;
}

export async function deleteRefsBelow(repository: Repository, ...prefixes: string[]): Promise<void> {
  const names = prefixes.length === 0 ? [] : (await repository.refs(...prefixes)).map(({ name }) => name);
  if (names.length > 0) await updateRefs(repository, [], names);
}

async function transact(
  repository: Repository,
  updates: readonly RefUpdate[],
  obsolete: readonly string[],
): Promise<void> {
  const inGit = (name: string) => join(repository.gitDir, name);
  const [sharedLock, marker] = [inGit('packed-refs.lock'), inGit(DELETING_MARKER)];
  for (const { ref } of [...updates, ...obsolete.map((ref) => ({ ref }))]) await removeIfStale(inGit(`${ref}.lock`));
  const [markedAt, lockedAt = NaN] = [marker, sharedLock].map(changedAt);
  if (markedAt !== undefined && Math.abs(lockedAt - markedAt) < STALE_MS) {
    await removeIfStale(sharedLock, inGit('packed-refs.new'));
  }

  const deleted = changedAt(sharedLock) === undefined ? obsolete : [];
  const commands = [
    ...updates.map(({ ref, from, to }) =>
      from === null ? `create ${ref} ${to}` : `update ${ref} ${to}${from ? ` ${from}` : ''}`,
    ),
    ...deleted.map((ref) => `delete ${ref}`),
  ];
  if (deleted.length > 0) writeFileSync(marker, '');
  const args = ['update-ref', '--create-reflog', '-m', REFLOG_MESSAGE, '--stdin'];
  const result = await repository.tryGit(args, { input: asLines(commands) });
  rmSync(marker, { force: true });
  if (result.exitCode !== 0) throw gitFailure(args, result);
}

async function removeIfStale(lock: string, ...relatedFiles: string[]): Promise<void> {
  const since = changedAt(lock);
  if (since === undefined) return;
  await sleep(Math.min(STALE_MS, Math.max(0, since + STALE_MS - Date.now())));
  if (changedAt(lock) === since) for (const path of [...relatedFiles, lock]) rmSync(path, { force: true });
}

function changedAt(path: string): number | undefined {
  try {
    return statSync(path).mtimeMs;
  } catch {
    return undefined;
  }
}
