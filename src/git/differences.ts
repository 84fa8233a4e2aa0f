import { posix } from 'node:path';
import { contains } from '../core/paths/overlap.js';
import type { Change } from '../core/task/task.js';
import { splitOnNul } from './command.js';
import { treeWith } from './objects.js';
import type { Repository } from './repository.js';

export const SUBMODULE_MODE = '160000';
const LINK_MODE = '120000';

export interface Difference {
  path: string;
  oldMode: string;
  newMode: string;
  oldObject: string;
  newObject: string;
}

/** A rename counts as two paths, since a lease must cover both. */
export async function differences(repository: Repository, from: string, to: string): Promise<Difference[]> {
  const args = ['diff-tree', '-r', '-z', '--raw', '--no-renames', '--ignore-submodules=none', from, to];
  const fields = splitOnNul(await repository.git(args));
  return fields.flatMap((header, index) => {
    if (index % 2 === 1) return [];
    const [oldMode = '', newMode = '', oldObject = '', newObject = ''] = header.slice(1).split(' ');
    return [{ path: fields[index + 1] ?? '', oldMode, newMode, oldObject, newObject }];
  });
}

/** The symbolic links that a change adds, and that lead out of the repository. They would be broken in any other clone. */
export async function outwardLinks(repository: Repository, changed: readonly Difference[]): Promise<string[]> {
  const outward = [];
  for (const { path, newObject } of changed.filter(({ newMode }) => newMode === LINK_MODE)) {
    const target = await repository.git(['cat-file', 'blob', newObject]);
    if (posix.isAbsolute(target) || posix.join(posix.dirname(path), target).split('/')[0] === '..') outward.push(path);
  }
  return outward;
}

/**
 * Returns the saved work without the changes that may never land: `.doc/`, the paths in `protect`, and submodule
 * updates, whose new commit would exist in one worktree only.
 */
export async function landablePart(
  repository: Repository,
  saved: { base: string; commit: string; differences: Difference[] },
  protect: readonly string[],
): Promise<{ change: Change; withheld: string[] }> {
  const { base } = saved;
  const isProtected = ({ path, oldMode, newMode }: Difference) =>
    ['.doc', ...protect].some((pattern) => pattern === path || contains(pattern, path)) ||
    (oldMode === SUBMODULE_MODE && newMode === SUBMODULE_MODE);
  const excluded = saved.differences.filter(isProtected);
  const withheld = excluded.map(({ path }) => path);
  const paths = saved.differences.filter((difference) => !isProtected(difference)).map(({ path }) => path);
  if (excluded.length === 0 || paths.length === 0) {
    return { change: { base, commit: paths.length > 0 ? saved.commit : base, paths }, withheld };
  }

  const restored = excluded.map(({ path, oldMode, oldObject }) => ({ path, mode: oldMode, object: oldObject }));
  const tree = await treeWith(repository, saved.commit, restored);
  return {
    change: { base, commit: await repository.commitTree(tree, [base], 'Work that may land\n'), paths },
    withheld,
  };
}

/** Returns the files in `paths` to which the change adds a conflict marker. */
export async function withConflictMarkers(
  repository: Repository,
  change: Change,
  paths: readonly string[],
): Promise<string[]> {
  const marked: string[] = [];
  for (const path of paths.filter((each) => change.paths.includes(each))) {
    const patch = await repository.git([
      '--literal-pathspecs',
      'diff-tree',
      '-p',
      change.base,
      change.commit,
      '--',
      path,
    ]);
    if (/^\+(<{7}|>{7}) /m.test(patch)) marked.push(path);
  }
  return marked;
}

/** Returns the names and the added lines of the files that a change touches, including binary files. */
export async function addedText(repository: Repository, { base, commit, paths }: Change): Promise<string> {
  const patch = await repository.git([
    'diff-tree',
    '-p',
    '--text',
    '--unified=0',
    '--no-renames',
    '--diff-filter=d',
    base,
    commit,
  ]);
  return [...paths, ...(patch.match(/(?<=^\+)[^\n]*/gm) ?? [])].join('\n');
}
