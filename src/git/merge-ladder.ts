// Applies a change to the branch without an agent: by git, then by regenerating files, then by keeping both insertions.
import type { CheckFailure, LandingRequest, MergedFile } from '../core/landing/merge-queue.js';
import { isChangelog } from '../core/merge/changelog.js';
import { generatorOf } from '../core/merge/generated-files.js';
import { mergeInsertions, withTheirReplacements } from '../core/merge/text-merge.js';
import { unique } from '../core/text.js';
import { differences } from './differences.js';
import { findLostUpdates } from './lost-updates.js';
import { cherryPick, type ContentConflict } from './merge.js';
import { resolveText } from './merge-text.js';
import { treeWith, type TreeEntry } from './objects.js';
import type { Repository } from './repository.js';

/** Runs the `commands` in a checkout of `tree`, and returns the new tree, or the first failure. */
export type Regenerate = (job: {
  request: LandingRequest;
  onto: string;
  tree: string;
  commands: string[];
}) => Promise<string | CheckFailure>;

export type LadderResult =
  { tree: string; merged: MergedFile[] } | { tree: null; conflicts: string[]; refused?: CheckFailure };

export async function mergeChange(
  repository: Repository,
  request: LandingRequest,
  onto: string,
  regenerate: Regenerate,
): Promise<LadderResult> {
  const { isOptimistic = false, generators = {} } = request;
  const byGit = await cherryPick(repository, request, onto);
  const lost = isOptimistic ? await findLostUpdates(repository, request, onto, byGit.conflicts) : [];
  const conflicts = [...byGit.conflicts, ...lost.map(({ path }) => path)];
  if (conflicts.length === 0) return { tree: byGit.tree, merged: [] };

  const unmerged = { tree: null, conflicts };
  const isGenerated = (path: string) => generatorOf(generators, path) !== undefined;
  const entries: TreeEntry[] = [];
  for (const path of conflicts) {
    const conflict = byGit.inContent.find((each) => each.path === path);
    if (isGenerated(path) && !byGit.conflicts.includes(path)) continue;
    if (!conflict) return unmerged;
    const entry = await (isGenerated(path)
      ? startForGenerator(repository, conflict)
      : keepBothInsertions(repository, request, conflict));
    if (!entry) return unmerged;
    entries.push(entry);
  }

  const merged = conflicts.map((path): MergedFile => ({ path, by: isGenerated(path) ? 'regenerate' : 'insertions' }));
  const combined = await treeWith(repository, byGit.tree, entries);
  const commands = unique(conflicts.flatMap((path) => generatorOf(generators, path) ?? []));
  if (commands.length === 0) return { tree: combined, merged };

  // A task that changed nothing else, such as an update of the lock file, would vanish.
  const changed = await differences(repository, request.base, request.commit);
  if (changed.every(({ path }) => isGenerated(path))) return unmerged;
  const tree = await regenerate({ request, onto, tree: combined, commands });
  return typeof tree === 'string' ? { tree, merged } : { ...unmerged, refused: tree };
}

/** Such a merge can be wrong, so it is made only if checks will judge it, or if the file is a changelog. */
async function keepBothInsertions(
  repository: Repository,
  { isOptimistic, checks }: LandingRequest,
  conflict: ContentConflict,
): Promise<TreeEntry | null> {
  // Two new files with one name are two designs of the same thing, and one would hide the other.
  const mayMerge = isChangelog(conflict.path) || (checks.length > 0 && conflict.base !== undefined);
  return isOptimistic && mayMerge ? resolveText(repository, conflict, mergeInsertions) : null;
}

/** Most generators cannot read conflict markers. */
async function startForGenerator(repository: Repository, conflict: ContentConflict): Promise<TreeEntry> {
  return (await resolveText(repository, conflict, withTheirReplacements)) ?? conflict.ours;
}
