import { unique } from '../core/text.js';
import { gitFailure, splitOnNul } from './command.js';
import type { Committer } from './committer.js';
import type { Repository } from './repository.js';

export interface Merged {
  /** The tree contains conflict markers if there are conflicts. */
  tree: string;
  conflicts: string[];
}

export async function mergeCommits(repository: Repository, ours: string, theirs: string): Promise<Merged> {
  const args = ['merge-tree', '--write-tree', '-z', '--name-only', '--no-messages', ours, theirs];
  const result = await repository.tryGit(args);
  const [tree, ...conflicts] = splitOnNul(result.stdout);
  if (!tree || (result.exitCode !== 0 && result.exitCode !== 1)) throw gitFailure(args, result);
  // Some conflicts, such as a folder renamed in two ways, do not belong to a single file.
  return {
    tree,
    conflicts: result.exitCode === 1 && conflicts.length === 0 ? ['a renamed folder'] : unique(conflicts),
  };
}

/** Applies what `commit` changed since its parent `base` to `onto`, as a cherry-pick would. */
export async function cherryPick(
  repository: Repository,
  { base, commit }: { base: string; commit: string },
  onto: string,
): Promise<Merged> {
  if (onto === base) return { tree: `${commit}^{tree}`, conflicts: [] };
  // This commit has `base` as its only parent, so `base` is the merge base even if the branch was rewritten.
  const ours = await repository.commitTree(`${onto}^{tree}`, [base], 'The branch');
  return mergeCommits(repository, ours, commit);
}

/** Whether `target` already has what `commit` changed since its parent `base`. */
export async function hasChange(
  repository: Repository,
  target: string,
  change: { base: string; commit: string },
): Promise<boolean> {
  const { tree, conflicts } = await cherryPick(repository, change, target);
  return conflicts.length === 0 && tree === (await repository.treeOf(target));
}

/** Returns a commit that contains `ours` and `theirs`: one of the two if it contains the other, or a new merge. */
export async function join(
  committer: Committer,
  ours: string,
  theirs: string,
  message: string,
): Promise<{ commit: string } | { commit: null; obstacle: string[] | 'unrelated' }> {
  const { repository } = committer;
  const base = ours === theirs ? ours : (await repository.tryGit(['merge-base', ours, theirs])).stdout;
  if (base === '') return { commit: null, obstacle: 'unrelated' };
  if (base === theirs) return { commit: ours };
  if (base === ours) return { commit: theirs };
  const { tree, conflicts } = await mergeCommits(repository, ours, theirs);
  if (conflicts.length > 0) return { commit: null, obstacle: conflicts };
  return { commit: await committer.commit(tree, [ours, theirs], message) };
}
