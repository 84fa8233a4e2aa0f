// Sorts what `setup` writes into installed dependencies, and files that may have been built from the sources.
import { lstatSync } from 'node:fs';
import { lstat, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isScratch, mayBeInstalled } from '../../core/paths/generated.js';
import { contains } from '../../core/paths/overlap.js';
import { splitOnNul } from '../command.js';
import { isDependencyFolder } from './dependencies.js';
import { untrackedEntries } from './leftovers.js';
import type { SetupNotes } from './notes.js';
import type { Worktree } from './worktree.js';

const MAX_NESTING = 3;
/** Installing may rewrite a lock file, which is no build step. */
const LOCK_FILE = /([.-]lock(b|\.json|\.yaml)?|shrinkwrap\.json|go\.sum)$/;

export type Created = Pick<SetupNotes, 'installed' | 'built' | 'rebuildFrom'>;

/** Adds to `created` what the command that began at `startedAt` has written. */
export async function noteCreated(
  worktree: Worktree,
  created: Created,
  keep: readonly string[],
  startedAt: number,
): Promise<void> {
  const known = new Set([...created.installed, ...created.built, ...worktree.notes.carried]);

  async function sort(path: string, depth: number): Promise<Pick<Created, 'installed' | 'built'>> {
    const nothing = { installed: [], built: [] };
    if (known.has(path) || isScratch(path) || keep.some((pattern) => contains(pattern, path))) return nothing;
    const absolute = join(worktree.path, path);
    const stats = await lstat(absolute);
    // A blank file only marks that a step is done.
    const isMarker = stats.isFile() && stats.size <= 2 && (await readFile(absolute, 'utf8')).trim() === '';
    const isInstalled = isMarker || mayBeInstalled(path) || isDependencyFolder(worktree.path, path);
    if (isInstalled && (depth === 0 || !isMarker)) return { installed: [path], built: [] };
    const names = stats.isDirectory() && depth < MAX_NESTING ? await readdir(absolute) : [];
    const parts = [];
    for (const name of names) {
      const part = await sort(`${path}/${name}`, depth + 1);
      if (part.built.length > 0) return { installed: [], built: [path] };
      parts.push(...part.installed);
    }
    return names.length > 0 ? { installed: parts, built: [] } : { installed: [], built: [path] };
  }

  for (const entry of await untrackedEntries(worktree)) {
    const { installed, built } = await sort(entry, 0);
    created.installed.push(...installed);
    created.built.push(...built);
  }
  const rewritten = await trackedFilesWritten(worktree, startedAt);
  created.built.push(...rewritten.filter((path) => !known.has(path) && !LOCK_FILE.test(path)));
}

/** A generated file counts even if it came out the same this time, because the next change may be to its source. */
async function trackedFilesWritten(worktree: Worktree, since: number): Promise<string[]> {
  const tracked = splitOnNul(await worktree.git(['ls-files', '-z']));
  const changed = splitOnNul(await worktree.git(['diff', '-z', '--name-only', '--ignore-submodules']));
  const written = tracked.filter((path) => {
    const stats = changed.includes(path) ? undefined : lstatSync(join(worktree.path, path), { throwIfNoEntry: false });
    return stats?.isFile() && stats.mtimeMs > since + 1;
  });
  return [...changed, ...written];
}
