import { chmod, lstat, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { hasCode } from '../core/errors.js';

export interface FoundFile {
  /** From the root. */
  path: string;
  size: number;
}

/** Returns the files and links at or below `path`. It follows no link, and enters no `.git`. */
export async function filesBelow(
  root: string,
  path: string,
  { limit = Infinity, skip = () => false }: { limit?: number; skip?: (path: string) => boolean } = {},
): Promise<FoundFile[]> {
  const found: FoundFile[] = [];
  const pending = [path];
  for (let next = pending.pop(); next !== undefined && found.length < limit; next = pending.pop()) {
    const stats = await lstat(join(root, next)).catch(() => null);
    if (stats?.isFile() || stats?.isSymbolicLink()) found.push({ path: next, size: stats.size });
    if (!stats?.isDirectory()) continue;
    for (const name of await readdir(join(root, next)).catch(() => [])) {
      if (name !== '.git' && !skip(`${next}/${name}`)) pending.push(`${next}/${name}`);
    }
  }
  return found;
}

/** Also removes read-only folders, such as those of Go's module cache. */
export async function removeTree(path: string): Promise<void> {
  try {
    await rm(path, { recursive: true, force: true });
  } catch (error) {
    if (!hasCode(error, 'EACCES', 'ENOTEMPTY')) throw error;
    await makeWritable(path);
    await rm(path, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function makeWritable(path: string): Promise<void> {
  if (!(await lstat(path).catch(() => null))?.isDirectory()) return;
  await chmod(path, 0o700);
  for (const name of await readdir(path)) await makeWritable(join(path, name));
}

/** Whether `path` is `folder` or is inside it. Neither is a pattern. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}
