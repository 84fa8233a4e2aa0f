import { unique } from '../core/text.js';
import { gitFailure, splitOnNul } from './command.js';
import type { Repository } from './repository.js';

export interface Merged {
  /** Has conflict markers in it if there are conflicts. */
  tree: string;
  conflicts: string[];
}

export async function mergeCommits(repository: Repository, ours: string, theirs: string): Promise<Merged> {
  const args = ['merge-tree', '--write-tree', '-z', '--name-only', '--no-messages', ours, theirs];
  const result = await repository.tryGit(args);
  const [tree, ...conflicts] = splitOnNul(result.stdout);
  if (!tree || (result.exitCode !== 0 && result.exitCode !== 1)) throw gitFailure(args, result);
  // Some conflicts, such as a folder renamed two ways, belong to no one file.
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
  // With `base` as its only parent, this makes `base` the merge base even if the branch was rewritten.
  const ours = await repository.commitTree(`${onto}^{tree}`, [base], 'The branch');
  return mergeCommits(repository, ours, commit);
}

/** The commit that has both `ours` and `theirs`: one of them if it holds the other, or else a new merge. */
export async function join(
  repository: Repository,
  ours: string,
  theirs: string,
  message: string,
): Promise<{ commit: string } | { commit: null; obstacle: string[] | 'unrelated' }> {
  const base = ours === theirs ? ours : (await repository.tryGit(['merge-base', ours, theirs])).stdout;
  if (base === '') return { commit: null, obstacle: 'unrelated' };
  if (base === theirs) return { commit: ours };
  if (base === ours) return { commit: theirs };
  const { tree, conflicts } = await mergeCommits(repository, ours, theirs);
  if (conflicts.length > 0) return { commit: null, obstacle: conflicts };
  return { commit: await repository.commitTree(tree, [ours, theirs], message) };
}
