import { existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { gitFailure } from '../command.js';
import { differences, SUBMODULE_MODE, type Difference } from '../differences.js';
import { updateRefs } from '../refs.js';
import type { Repository } from '../repository.js';
import { intendedTree } from './agent-history.js';
import type { Worktree } from './worktree.js';

export interface Snapshot {
  base: string;
  /** A child of `base`, or `base` itself if nothing differs. */
  commit: string;
  differences: Difference[];
}

/** Saves what an agent has written during its turn to the task's ref. Returns null if there is no unsaved turn. */
export async function saveWork(worktree: Worktree): Promise<Snapshot | null> {
  const { repository, notes } = worktree;
  if (!notes.unsaved) return null;
  const { base, ref } = notes.unsaved;

  const { tree, changed } = await recordFiles(worktree, notes.unsaved);
  const commit = changed.length === 0 ? base : await repository.commitTree(tree, [base], 'Work saved by Swarm\n');
  // Each save adds to the reflog, so an earlier attempt's work is still there after a later attempt undoes it.
  if (commit !== base) await updateRefs(repository, [{ ref, to: commit }]);
  await worktree.noteUnsaved(null);
  return { base, commit, differences: changed };
}

async function recordFiles(
  worktree: Worktree,
  turn: { base: string; ref: string },
): Promise<{ tree: string; changed: Difference[] }> {
  // If the folder was deleted, the missing files must not count as deleted by the agent.
  const add = ['add', worktree.isIntact() ? '--all' : '--ignore-removal', '.'];
  await mkdir(worktree.path, { recursive: true });
  await worktree.removeStaleLock();
  // Without an index, every file would look new, and every missing file would look deleted.
  if (!existsSync(worktree.siblingPath('index'))) await worktree.git(['read-tree', turn.base]);

  for (;;) {
    const added = await worktree.tryGit(add);
    if (added.exitCode !== 0) {
      const untracked = await worktree.newFiles();
      const folders = untracked.filter((path) => path.endsWith('/'));
      if (await flatten(worktree, folders)) continue;
      throw gitFailure(add, added);
    }
    const tree = await intendedTree(worktree, turn, await worktree.git(['write-tree']));
    const changed = await differences(worktree.repository, turn.base, tree);
    const nested = changed.filter(({ oldMode, newMode }) => newMode === SUBMODULE_MODE && oldMode !== SUBMODULE_MODE);
    const declaresSubmodules = changed.some(({ path }) => path === '.gitmodules');
    const unwanted = declaresSubmodules ? [] : nested.map(({ path }) => path);
    if (!(await flatten(worktree, unwanted))) return { tree, changed };
  }
}

/**
 * Turns nested repositories into plain folders. Scaffolding tools run `git init`, and git would record such a folder as
 * a broken submodule link, without its files.
 */
async function flatten(worktree: Worktree, repositories: readonly string[]): Promise<boolean> {
  let flattened = false;
  for (const folder of repositories) {
    const movedGitDir = join(worktree.path, '.git', `nested-${crypto.randomUUID()}`);
    await mkdir(join(worktree.path, '.git'), { recursive: true });
    flattened = await rename(join(worktree.path, folder, '.git'), movedGitDir).then(
      () => true,
      () => flattened,
    );
    await worktree.git(['update-index', '--force-remove', '--', folder.replace(/\/$/, '')]);
  }
  return flattened;
}

/** Rebuilds the result of `saveWork` for a turn on `base`, in case a crash lost that result. */
export async function savedEarlier(repository: Repository, base: string, ref: string): Promise<Snapshot> {
  const commit =
    (await repository.refs(ref)).find(({ name, parent }) => name === ref && parent === base)?.commit ?? base;
  return { base, commit, differences: await differences(repository, base, commit) };
}
