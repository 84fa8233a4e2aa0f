// Applies a change to a commit that has other insertions than the change's own parent had.
import { mergeReordered } from '../../core/merge/reordered.js';
import { changedPaths, type Commit } from '../commits.js';
import { resolveText } from '../merge-text.js';
import { cherryPick } from '../merge.js';
import { readTexts, treeWith, type TreeEntry } from '../objects.js';
import type { Repository } from '../repository.js';

/** `base` is the parent of `commit`. */
export interface Step {
  base: string;
  commit: string;
}

export interface Destination {
  onto: string;
  /** The commits, oldest first, whose changes the step's base may have and `onto` may lack. */
  absent: readonly Commit[];
  /** A commit that shows the order of insertions in one place. */
  guide: string;
  mayMerge: (path: string) => boolean;
}

export interface Transplanted {
  tree: string;
  conflicts: string[];
  /** The files that git alone could not merge. */
  merged: string[];
}

export async function transplant(repository: Repository, step: Step, to: Destination): Promise<Transplanted> {
  const direct = await pick(repository, step, to);
  const { conflicts } = direct;
  if (conflicts.length === 0 || to.absent.length === 0 || !conflicts.every(to.mayMerge)) return direct;

  // If `onto` has one insertion where the base has another, that looks like a replacement until the absent one is gone.
  const paths = await changedPaths(
    repository,
    to.absent.map(({ id }) => id),
  );
  let stripped = step;
  for (const { id } of to.absent.toReversed()) {
    if (conflicts.some((path) => paths.get(id)?.has(path))) stripped = await without(repository, stripped, id, to);
  }
  const second = stripped === step ? direct : await pick(repository, stripped, to);
  return second.conflicts.length === 0 ? { ...second, merged: [...second.merged, ...conflicts] } : direct;
}

/** The step as it would be if `absent` had never landed, or the same step if the two cannot be parted. */
async function without(repository: Repository, step: Step, absent: string, to: Destination): Promise<Step> {
  const inverse = { base: absent, commit: await repository.commitTree(`${absent}^^{tree}`, [absent], 'Inverse') };
  const undoneIn = (onto: string) => pick(repository, inverse, { ...to, onto });
  const [before, after] = await Promise.all([undoneIn(step.base), undoneIn(step.commit)]);
  if (before.conflicts.length + after.conflicts.length > 0) return step;
  const base = await repository.commitTree(before.tree, [], 'Before the change');
  return { base, commit: await repository.commitTree(after.tree, [base], 'The change') };
}

async function pick(repository: Repository, step: Step, { onto, guide, mayMerge }: Destination): Promise<Transplanted> {
  const byGit = await cherryPick(repository, step, onto);
  const entries: TreeEntry[] = [];
  for (const conflict of byGit.inContent.filter(({ path }) => mayMerge(path))) {
    const guideText = await textAt(repository, guide, conflict.path);
    const entry = await resolveText(repository, conflict, (versions, options) =>
      // Two new files with one name are two designs of the same thing, as they are for the merge queue.
      conflict.base || options.isChangelog ? mergeReordered(versions, options, guideText) : null,
    );
    if (entry) entries.push(entry);
  }
  const merged = entries.map(({ path }) => path);
  const conflicts = byGit.conflicts.filter((path) => !merged.includes(path));
  const isMended = conflicts.length === 0 && entries.length > 0;
  return { tree: isMended ? await treeWith(repository, byGit.tree, entries) : byGit.tree, conflicts, merged };
}

async function textAt(repository: Repository, commit: string, path: string): Promise<string | undefined> {
  const { exitCode, stdout } = await repository.tryGit(['rev-parse', '--verify', '--quiet', `${commit}:${path}`]);
  return exitCode === 0 ? (await readTexts(repository, [stdout]))?.texts[0] : undefined;
}
