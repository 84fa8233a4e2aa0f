// Recognises installed dependencies, and notices when something has changed them.
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { isDependency } from '../../core/paths/generated.js';

/** A folder with one of these files holds dependencies, whatever its name. */
const MARKER_FILES = ['pyvenv.cfg', 'conda-meta/history', 'composer/installed.json', 'Manifest.lock'];
/** Build tools keep their caches inside `node_modules`. */
const INNER_CACHE = /\/node_modules\/\.(cache|tmp|vite|vite-temp|vitest)$/;
const FILES_BETWEEN_PAUSES = 2000;

export function isDependencyFolder(root: string, path: string): boolean {
  const isGoVendor = /(^|\/)vendor$/.test(path) && existsSync(join(root, path, 'modules.txt'));
  return isDependency(path) || isGoVendor || MARKER_FILES.some((name) => existsSync(join(root, path, name)));
}

/**
 * Returns a digest of the names, sizes and times of all files in `folders`, and the caches that it left out. The
 * synchronous calls are several times faster than the asynchronous ones.
 */
export async function scanDependencies(folders: readonly string[]): Promise<{ digest: string; caches: string[] }> {
  const hash = createHash('sha256');
  const caches: string[] = [];
  const pending = [...folders];
  for (let seen = 1, path = pending.pop(); path !== undefined; seen++, path = pending.pop()) {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (INNER_CACHE.test(path)) caches.push(path);
    else if (!stats?.isDirectory()) {
      hash.update(`${path} ${stats?.size ?? ''} ${stats?.mtimeMs ?? ''} ${stats?.mode ?? ''}\n`);
    } else for (const name of readdirSync(path).sort()) if (name !== '__pycache__') pending.push(`${path}/${name}`);
    if (seen % FILES_BETWEEN_PAUSES === 0) await yieldToOthers();
  }
  return { digest: hash.digest('hex'), caches };
}

/** Removes the caches that were added to `folders` after the scan `earlier`, and returns whether all else is the same. */
export async function restoreDependencies(
  folders: readonly string[],
  earlier: { digest: string; ownCaches: readonly string[] },
): Promise<boolean> {
  const { digest, caches } = await scanDependencies(folders);
  for (const path of caches) if (!earlier.ownCaches.includes(path)) await rm(path, { recursive: true, force: true });
  return digest === earlier.digest;
}
