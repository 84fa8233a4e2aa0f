import { gitFailure } from '../command.js';
import { differences, type Difference } from '../differences.js';
import { updateRefs } from '../refs.js';
import type { Repository } from '../repository.js';
import { intendedTree } from './agent-history.js';
import { restoreGitSettings } from './git-settings.js';
import type { HeldBack, UnsavedTurn } from './notes.js';
import { saveSideFiles } from './side-files.js';
import { stageWork } from './stage.js';
import { editsInSubmodules } from './submodules.js';
import type { Worktree } from './worktree.js';

export interface Snapshot {
  base: string;
  /** A child of `base`, or `base` itself if nothing differs. */
  commit: string;
  differences: Difference[];
}

/**
 * Saves what an agent has written during its turn to the task's ref, and notes what was held back. Returns null if there
 * is no unsaved turn.
 */
export async function saveWork(worktree: Worktree): Promise<Snapshot | null> {
  const { repository, notes } = worktree;
  if (!notes.unsaved) return null;
  const { base, ref } = notes.unsaved;
  restoreGitSettings(worktree);

  const { files, notStaged } = await recordFiles(worktree, notes.unsaved);
  const tree = await intendedTree(worktree, notes.unsaved, files);
  const changed = await differences(repository, base, tree);
  const commit = changed.length === 0 ? base : await repository.commitTree(tree, [base], 'Work saved by Swarm\n');
  // Each save adds to the reflog, so an earlier attempt's work is still there after a later attempt undoes it.
  if (commit !== base) await updateRefs(repository, [{ ref, to: commit }]);

  const heldBack = await keepWhatCannotLand(worktree, `${ref}+held-back`, notStaged);
  // The next turn starts without most of these files, so those of earlier turns stay on the list.
  const current = new Set([...heldBack, ...changed].map(({ path }) => path));
  const earlier = notes.heldBack.filter(({ path, why }) => why !== 'ignored' && !current.has(path));
  await worktree.note({ unsaved: null, heldBack: [...earlier, ...heldBack] });
  return { base, commit, differences: changed };
}

async function recordFiles(worktree: Worktree, turn: UnsavedTurn): Promise<{ files: string; notStaged: HeldBack[] }> {
  const notStaged = await stageWork(worktree, turn);
  const written = await worktree.tryGit(['write-tree']);
  if (written.exitCode === 0) return { files: written.stdout, notStaged };
  if (!written.stderr.includes('invalid object')) throw gitFailure(['write-tree'], written);
  // `git gc --prune=now` has deleted objects that only this index knew. They are made again from the files.
  const tracked = await worktree.git(['ls-files', '-z']);
  await worktree.git(['read-tree', turn.base]);
  await stageWork(worktree, turn);
  await worktree.git(['update-index', '--add', '--remove', '-z', '--stdin'], { input: tracked });
  return { files: await worktree.git(['write-tree']), notStaged };
}

async function keepWhatCannotLand(
  worktree: Worktree,
  ref: string,
  notStaged: readonly HeldBack[],
): Promise<HeldBack[]> {
  const inSubmodules = (await editsInSubmodules(worktree)).map((path): HeldBack => ({
    path,
    why: 'submodule',
    keptIn: null,
  }));
  const heldBack = [...notStaged, ...inSubmodules];
  const toSave = heldBack.filter(({ why }) => why === 'ignored' || why === 'submodule').map(({ path }) => path);
  const saved = new Set(await saveSideFiles(worktree, ref, toSave));
  return heldBack.map((each) => (saved.has(each.path) ? { ...each, keptIn: ref } : each));
}

/** Rebuilds the result of `saveWork` for a turn on `base`, in case a crash lost that result. */
export async function savedEarlier(repository: Repository, base: string, ref: string): Promise<Snapshot> {
  const commit =
    (await repository.refs(ref)).find(({ name, parent }) => name === ref && parent === base)?.commit ?? base;
  return { base, commit, differences: await differences(repository, base, commit) };
}
