// Removes what an earlier task or check left in a worktree, so that it cannot decide a verdict.
import { existsSync } from 'node:fs';
import { lstat, readdir, rmdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { isSelfCheckingCache } from '../../core/paths/generated.js';
import { anyOverlap, contains } from '../../core/paths/overlap.js';
import { splitOnNul } from '../command.js';
import { gitInSubmodule } from './submodules.js';
import { isWithin, removeTree } from '../../files/walk.js';
import type { Worktree } from './worktree.js';

const UNTRACKED = ['ls-files', '-z', '--others', '--directory'];

/** Lists all untracked files, ignored or not, in submodules too. A folder with no tracked file is one entry. */
export async function untrackedEntries(worktree: Worktree): Promise<string[]> {
  const entries = splitOnNul(await worktree.git(UNTRACKED));
  for (const { path } of worktree.notes.submodules.filter(({ isPresent }) => isPresent)) {
    const { stdout } = await gitInSubmodule(worktree, path, UNTRACKED);
    entries.push(...splitOnNul(stdout).map((entry) => `${path}/${entry}`));
  }
  return entries.map((entry) => entry.replace(/\/$/, ''));
}

/** Keeps the carried files, the dependencies that `setup` installed, caches that know their inputs, and `keep`. */
export async function removeLeftovers(
  worktree: Worktree,
  { keep, keepBuilt }: { keep: readonly string[]; keepBuilt: boolean },
): Promise<void> {
  const { setup, carried } = worktree.notes;
  const entries = await untrackedEntries(worktree);
  const cargoCaches = await validCargoCaches(worktree, entries);
  const paths = [...carried, ...cargoCaches, ...(setup?.installed ?? []), ...(keepBuilt ? (setup?.built ?? []) : [])];
  const isKept = (path: string) =>
    paths.some((kept) => isWithin(kept, path)) ||
    keep.some((pattern) => contains(pattern, path)) ||
    isSelfCheckingCache(path);
  const holdsKept = (folder: string) => paths.some((kept) => isWithin(folder, kept)) || anyOverlap(keep, [folder]);

  async function remove(path: string): Promise<void> {
    if (isKept(path)) return;
    const absolute = join(worktree.path, path);
    if (!holdsKept(path) || !(await lstat(absolute)).isDirectory()) return removeTree(absolute);
    for (const name of await readdir(absolute)) await remove(`${path}/${name}`);
    await rmdir(absolute).catch(() => undefined);
  }

  // A name that is not valid UTF-8 does not survive the listing, so git must remove that file.
  for (const entry of entries) {
    if (entry.includes('\uFFFD')) await worktree.tryGit(['clean', '-ffdxq', '--', entry.replace(/\uFFFD+/g, '*')]);
    else await remove(entry);
  }
  if (!setup) await removeTree(worktree.siblingPath('venv'));
}

/**
 * Maven's `target` keeps the classes of deleted sources, so only Cargo's counts. Cargo keeps the files that an older
 * build script wrote, so its cache is dropped when such a script changes.
 */
async function validCargoCaches(worktree: Worktree, entries: readonly string[]): Promise<string[]> {
  const isCrate = (folder: string) => existsSync(join(worktree.path, folder, 'Cargo.toml'));
  const caches = entries.filter((path) => basename(path) === 'target' && isCrate(dirname(path)));
  if (caches.length === 0 && !isCrate('.')) return [];
  const buildScripts = await worktree.git(['ls-files', '--stage', '--', ':(glob)**/build.rs']);
  if (buildScripts === worktree.notes.buildScripts) return caches;
  await worktree.note({ buildScripts });
  return [];
}
