// Copies untracked files that the tests need, such as `.env`, from the user's checkout into a worktree.
import { copyFile, lstat, mkdir, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { contains } from '../../core/paths/overlap.js';
import { unique } from '../../core/text.js';
import { splitOnNul } from '../command.js';
import type { Repository } from '../repository.js';
import type { Worktree } from './worktree.js';

/** Returns the checkout's untracked files, ignored or not, that match `patterns`. */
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

/** The copies are ignored in the worktree, and never land. A file that the branch tracks is not overwritten. */
export async function carryInto(worktree: Worktree, patterns: readonly string[]): Promise<void> {
  const { repository, notes } = worktree;
  if (patterns.length + notes.carried.length === 0) return;
  const tracked = new Set(splitOnNul(await worktree.git(['ls-files', '-z'])));
  const carried = (await filesToCarry(repository, unique(patterns))).filter((path) => !tracked.has(path));
  const wanted = new Set(carried);
  for (const path of notes.carried.filter((each) => !wanted.has(each) && !tracked.has(each))) {
    if (await createParentFolders(worktree, path)) {
      await rm(join(worktree.path, path), { force: true, recursive: true });
    }
  }
  await worktree.noteIgnored({ carried });
  for (const path of carried) {
    if (await createParentFolders(worktree, path)) {
      await copyIfChanged(join(repository.root, path), join(worktree.path, path));
    }
  }
}

/** Cuts each pattern to the folder before its first wildcard, so that git does not search the whole checkout. */
function foldersOf(patterns: readonly string[]): string[] {
  return unique(patterns.map((pattern) => pattern.replace(/(^|\/)[^/]*[*?[{].*/s, '') || '.'));
}

/**
 * Creates the parent folders of `path`. Returns false if a parent is a file or a symbolic link, because a link could
 * lead out of the worktree.
 */
async function createParentFolders(worktree: Worktree, path: string): Promise<boolean> {
  let folder = worktree.path;
  for (const name of path.split('/').slice(0, -1)) {
    folder = join(folder, name);
    const found = await lstat(folder).catch(() => null);
    if (found && !found.isDirectory()) return false;
    if (!found) await mkdir(folder);
  }
  return true;
}

/** A symbolic link is copied as the file that it points to. */
async function copyIfChanged(from: string, to: string): Promise<void> {
  const [source, copy] = await Promise.all([stat(from).catch(() => null), lstat(to).catch(() => null)]);
  if (!source?.isFile()) return;
  if (copy?.isFile() && copy.size === source.size && Math.abs(copy.mtimeMs - source.mtimeMs) < 1) return;
  await rm(to, { force: true, recursive: true });
  await copyFile(from, to);
  await utimes(to, source.atimeMs / 1000, source.mtimeMs / 1000);
}
