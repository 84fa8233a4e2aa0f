// Files such as `.env`, which git leaves out and the tests need, are copied from the user's checkout.
import { copyFile, lstat, mkdir, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { contains } from '../../core/paths/overlap.js';
import { unique } from '../../core/text.js';
import { splitOnNul } from '../command.js';
import type { Repository } from '../repository.js';
import type { Worktree } from './worktree.js';

/** The untracked files of the checkout, ignored or not, that `patterns` name. */
export async function filesToCarry(repository: Repository, patterns: readonly string[]): Promise<string[]> {
  if (patterns.length === 0) return [];
  const listed = await repository.git([
    '--literal-pathspecs',
    'ls-files',
    '-z',
    '--others',
    '--',
    ...foldersOf(patterns),
  ]);
  const isNamed = (path: string) => patterns.some((pattern) => contains(pattern, path));
  return splitOnNul(listed).filter((path) => !path.endsWith('/') && !contains('.doc', path) && isNamed(path));
}

/** They are ignored there, and never land. A file that the branch has stays as the branch has it. */
export async function carryInto(worktree: Worktree, patterns: readonly string[]): Promise<void> {
  const { repository, notes } = worktree;
  if (patterns.length + notes.carried.length === 0) return;
  const tracked = new Set(splitOnNul(await worktree.git(['ls-files', '-z'])));
  const carried = (await filesToCarry(repository, unique(patterns))).filter((path) => !tracked.has(path));
  const wanted = new Set(carried);
  for (const path of notes.carried.filter((each) => !wanted.has(each) && !tracked.has(each))) {
    if (await makeWayFor(worktree, path)) await rm(join(worktree.path, path), { force: true, recursive: true });
  }
  await worktree.noteIgnored({ carried });
  for (const path of carried) {
    if (await makeWayFor(worktree, path)) await copyIfChanged(join(repository.root, path), join(worktree.path, path));
  }
}

/** Each pattern up to its first wildcard, so that git need not look through all the rest. */
function foldersOf(patterns: readonly string[]): string[] {
  return unique(patterns.map((pattern) => pattern.replace(/(^|\/)[^/]*[*?[{].*/s, '') || '.'));
}

/** Makes its folders. False if one of them is a link or a file, since a link could lead out of the worktree. */
async function makeWayFor(worktree: Worktree, path: string): Promise<boolean> {
  let folder = worktree.path;
  for (const name of path.split('/').slice(0, -1)) {
    folder = join(folder, name);
    const found = await lstat(folder).catch(() => null);
    if (found && !found.isDirectory()) return false;
    if (!found) await mkdir(folder);
  }
  return true;
}

/** A link is copied as the file that it leads to. */
async function copyIfChanged(from: string, to: string): Promise<void> {
  const [source, copy] = await Promise.all([stat(from).catch(() => null), lstat(to).catch(() => null)]);
  if (!source?.isFile()) return;
  if (copy?.isFile() && copy.size === source.size && Math.abs(copy.mtimeMs - source.mtimeMs) < 1) return;
  await rm(to, { force: true, recursive: true });
  await copyFile(from, to);
  await utimes(to, source.atimeMs / 1000, source.mtimeMs / 1000);
}
