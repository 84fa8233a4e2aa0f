import { UserError } from '../core/errors.js';
import { undoInsertions } from '../core/merge/text-merge.js';
import type { Change } from '../core/task/task.js';
import { list, unique } from '../core/text.js';
import { splitOnNul } from './command.js';
import { landedIn, listCommits } from './history.js';
import { resolveText } from './merge-text.js';
import { cherryPick } from './merge.js';
import { treeWith, type TreeEntry } from './objects.js';
import type { Repository } from './repository.js';

/** Builds one change that undoes every commit of a run on the branch, and keeps all later work. */
export async function changeThatReverts(
  repository: Repository,
  branch: string,
  run: string,
  /** The run's commits, newest first, if the user has squashed them into their own branch. */
  squashed: readonly string[],
  /** Whether Swarm may take an insertion out from among the later insertions in this file. */
  mayUndoInsertions: (path: string) => boolean,
): Promise<Change & { reverts: string[] }> {
  const base = (await repository.existingBranch(branch)).commit;
  const onBranch = (await landedIn(repository, base))
    .filter((landed) => landed.run === run)
    .map(({ commit }) => commit);
  const reverts = unique([...onBranch, ...squashed]);
  if (reverts.length === 0) {
    throw new UserError(`Run ${run} has no commits on ${branch}, so there is nothing to revert.`);
  }

  let commit = base;
  for (const landed of reverts) {
    const inverse = await repository.commitTree(`${landed}^^{tree}`, [landed], 'Inverse');
    const merged = await cherryPick(repository, { base: landed, commit: inverse }, commit);
    const entries: TreeEntry[] = [];
    for (const conflict of merged.inContent.filter(({ path }) => mayUndoInsertions(path))) {
      const entry = await resolveText(repository, conflict, undoInsertions);
      if (entry) entries.push(entry);
    }
    const conflicts = merged.conflicts.filter((path) => !entries.some((entry) => entry.path === path));
    if (conflicts.length > 0) {
      const later = await listCommits(repository, [`${landed}..${base}`, '--', ...conflicts]);
      const runs = unique(later.map((each) => each.run)).filter((other) => other !== '' && other !== run);
      throw new UserError(
        `Nothing was changed: later work on ${branch} builds on run ${run} in ${list(conflicts)}. ` +
          `Revert that work first${runs.length > 0 ? `: ${list(runs)}` : ''}.`,
      );
    }
    const tree = entries.length > 0 ? await treeWith(repository, merged.tree, entries) : merged.tree;
    commit = await repository.commitTree(tree, [base], `Revert ${run}`);
  }

  const paths = splitOnNul(await repository.git(['diff-tree', '-r', '-z', '--name-only', base, commit]));
  if (paths.length === 0) throw new UserError(`Run ${run} is already reverted on ${branch}.`);
  return { base, commit, paths, reverts };
}
