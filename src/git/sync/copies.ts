// Finds the user's commits that hold the team's work under another id: after a rebase, a cherry-pick or a squash.
import { headline } from '../../core/text.js';
import { changedPaths, commitIds, holdsTask, type Commit } from '../commits.js';
import { hasChange, mergeCommits } from '../merge.js';
import type { Repository } from '../repository.js';

export interface UsersCommit extends Commit {
  /** False if the user has since removed the commit from their branch. */
  isCurrent: boolean;
}

/** Returns the copy of each original that has one, by the original's id. Both lists are oldest first, with no merges. */
export async function findCopies(
  repository: Repository,
  originals: readonly Commit[],
  candidates: readonly UsersCommit[],
): Promise<Map<string, UsersCommit>> {
  const copies = new Map<string, UsersCommit>();
  if (originals.length === 0 || candidates.length === 0) return copies;
  const paths = await changedPaths(
    repository,
    [...originals, ...candidates].map(({ id }) => id),
  );
  const touched = (candidate: Commit, original: Commit) =>
    [...(paths.get(original.id) ?? [])].map((path) => paths.get(candidate.id)?.has(path) ?? false);

  for (const candidate of candidates.toSorted((a, b) => Number(b.isCurrent) - Number(a.isCurrent))) {
    // The user may remove a change and then ask for the same change again. The removed commit is no copy of the new one.
    const open = originals.filter(
      ({ id, authoredAt }) => !copies.has(id) && (candidate.isCurrent || candidate.committedAt >= authoredAt),
    );
    const named = open.filter((original) =>
      original.tasks.length > 0
        ? original.tasks.every((task) => holdsTask(candidate, task))
        : hasSameAuthorship(candidate, original) && touched(candidate, original).includes(true),
    );
    for (const { id } of named) copies.set(id, candidate);

    for (const original of open.toReversed()) {
      if (copies.has(original.id) || !touched(candidate, original).includes(true)) continue;
      if (touched(candidate, original).includes(false)) continue;
      const contained = await containedIn(repository, candidate.id, original);
      for (const { id } of open) if (contained.has(id) && !copies.has(id)) copies.set(id, candidate);
    }
  }
  return copies;
}

/** A rebase, a cherry-pick and an amend all keep these. A script can make two unrelated commits in one second too. */
function hasSameAuthorship(copy: Commit, original: Commit): boolean {
  const key = ({ author, message }: Commit) => [author.email, author.date, headline(message)].join('\n');
  return copy.committedAt > copy.authoredAt && key(copy) === key(original);
}

/** Returns `original` with its ancestors if `target` has all their changes, or only `original`, or nothing. */
async function containedIn(repository: Repository, target: string, original: Commit): Promise<Set<string>> {
  const [base] = original.parents;
  if (base === undefined || (await repository.isAncestor(target, original.id))) return new Set();
  if (await hasAllChanges(repository, target, original.id)) return commitIds(repository, [original.id, `^${target}`]);
  return new Set((await hasChange(repository, target, { base, commit: original.id })) ? [original.id] : []);
}

/** Whether `tip` changes something since it forked from `target`, and `target` has all of that. */
export async function hasAllChanges(repository: Repository, target: string, tip: string): Promise<boolean> {
  const fork = (await repository.tryGit(['merge-base', target, tip])).stdout;
  if (fork === '' || fork === target) return false;
  const trees = await repository.git(['rev-parse', ...[target, fork, tip].map((commit) => `${commit}^{tree}`)]);
  const [targetTree, forkTree, tipTree] = trees.split('\n');
  if (forkTree === tipTree) return false;
  const { tree, conflicts } = await mergeCommits(repository, target, tip);
  return conflicts.length === 0 && tree === targetTree;
}
