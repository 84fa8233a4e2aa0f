import { lstat, readdir } from 'node:fs/promises';
import { join } from 'node:path';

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

/** Whether `path` is `folder` or is inside it. Neither is a pattern. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}
