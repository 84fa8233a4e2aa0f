// Turns a run's commits into two trees, whose difference is the run's whole change and nothing else.
import { mergeFavouringTheirs, mergeReordered } from '../core/merge/reordered.js';
import { splitOnNul } from './command.js';
import { differences } from './differences.js';
import { resolveText } from './merge-text.js';
import { cherryPick } from './merge.js';
import { isRegularFile, treeWith, type TreeEntry } from './objects.js';
import type { Repository } from './repository.js';

/** One file without the run's change, and with it. */
interface Sides {
  before: TreeEntry;
  after: TreeEntry;
}

/** `commits` are oldest first. Where `tip` still has a file's change, the file is shown as it is at `tip`. */
export async function combineCommits(
  repository: Repository,
  commits: readonly string[],
  tip: string | undefined,
): Promise<{ before: string; after: string }> {
  const files = new Map<string, Sides>();
  for (const commit of commits) await addCommit(repository, files, commit);
  const last = commits.at(-1) ?? 'HEAD';
  const own = await treesOf(repository, last, [...files.values()]);
  if (tip === undefined) return own;

  const later = (await differences(repository, own.after, tip)).flatMap(({ path, newMode, newObject }) => {
    const sides = files.get(path);
    const entry = { path, mode: newMode, object: newObject };
    return sides && areFiles(sides.before, sides.after, entry)
      ? { base: sides.after, ours: entry, theirs: sides.before }
      : [];
  });
  if (later.length === 0) return own;
  const undone = await mergeFiles(repository, last, later, mergeReordered);
  const atTip = later.flatMap(({ ours: after }) => {
    const before = undone.get(after.path);
    return before ? { before, after } : [];
  });
  // If later work has undone a part of the change, that part would be missing from the patch.
  const [expected, found] = await Promise.all([
    changedLines(repository, own),
    changedLines(repository, await treesOf(repository, last, atTip)),
  ]);
  for (const sides of atTip) {
    const { path } = sides.after;
    if (found.get(path) === expected.get(path)) files.set(path, sides);
  }
  return treesOf(repository, last, [...files.values()]);
}

async function addCommit(repository: Repository, files: Map<string, Sides>, commit: string): Promise<void> {
  // Other runs may have changed a file since this run last did. Their changes go to both sides, or to neither.
  const toBoth: ThreeFiles[] = [];
  const toNeither: ThreeFiles[] = [];
  for (const { path, oldMode, oldObject, newMode, newObject } of await differences(repository, `${commit}^`, commit)) {
    const [before, after] = [
      { path, mode: oldMode, object: oldObject },
      { path, mode: newMode, object: newObject },
    ];
    const known = files.get(path);
    files.set(path, { before: known?.before ?? before, after });
    if (!known || known.after.object === oldObject || !areFiles(known.after, before)) continue;
    if (areFiles(known.before)) toBoth.push({ base: known.after, ours: before, theirs: known.before });
    else if (areFiles(after)) toNeither.push({ base: before, ours: known.after, theirs: after });
  }
  for (const [side, merges] of [
    ['before', toBoth],
    ['after', toNeither],
  ] as const) {
    for (const [path, entry] of await mergeFiles(repository, commit, merges, mergeFavouringTheirs)) {
      const sides = files.get(path);
      if (sides) sides[side] = entry;
    }
  }
}

type ThreeFiles = Record<'base' | 'ours' | 'theirs', TreeEntry>;

/** Merges all the files with one git command, inside the tree of `commit`. A file that cannot be merged is left out. */
async function mergeFiles(
  repository: Repository,
  commit: string,
  merges: readonly ThreeFiles[],
  resolve: Parameters<typeof resolveText>[2],
): Promise<Map<string, TreeEntry>> {
  if (merges.length === 0) return new Map();
  const treeOf = (side: keyof ThreeFiles) =>
    treeWith(
      repository,
      commit,
      merges.map((merge) => merge[side]),
    );
  const [baseTree, ours, theirs] = await Promise.all([treeOf('base'), treeOf('ours'), treeOf('theirs')]);
  const base = await repository.commitTree(baseTree, [], 'Base');
  const change = { base, commit: await repository.commitTree(theirs, [base], 'Change') };
  const { tree, conflicts, inContent } = await cherryPick(repository, change, ours);

  const entries = new Map(merges.map((merge) => [merge.ours.path, merge.ours]));
  for (const { path, newMode, newObject } of await differences(repository, ours, tree)) {
    entries.set(path, { path, mode: newMode, object: newObject });
  }
  for (const path of conflicts) entries.delete(path);
  for (const conflict of inContent) {
    const entry = await resolveText(repository, conflict, resolve);
    if (entry) entries.set(entry.path, entry);
  }
  return entries;
}

async function treesOf(repository: Repository, commit: string, files: readonly Sides[]) {
  // A file can take the place of a folder only after the folder's files are gone.
  const removalsFirst = (entries: TreeEntry[]) => entries.sort((a, b) => a.mode.localeCompare(b.mode));
  const treeOf = (side: keyof Sides) => treeWith(repository, commit, removalsFirst(files.map((sides) => sides[side])));
  const [before, after] = await Promise.all([treeOf('before'), treeOf('after')]);
  return { before, after };
}

/** The numbers of added and removed lines, by path. */
async function changedLines(repository: Repository, { before, after }: { before: string; after: string }) {
  const stats = splitOnNul(await repository.git(['diff-tree', '-r', '-z', '--numstat', '--no-renames', before, after]));
  return new Map(stats.map((line) => [line.split('\t').slice(2).join('\t'), line.split('\t', 2).join()]));
}

function areFiles(...entries: TreeEntry[]): boolean {
  return entries.every(({ mode }) => isRegularFile(mode));
}
