import { lstat, mkdir, realpath, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { UserError } from '../core/errors.js';

/**
 * Returns the real path of `path`, which need not exist. Throws if the real path, with links resolved, is outside
 * `root` or inside a `.git` folder.
 */
export async function confine(root: string, path: string): Promise<string> {
  const real = await resolveLinks(resolve(root, path));
  const segments = real === null ? ['..'] : relative(await realpath(root), real).split('/');
  if (real === null || segments[0] === '..') {
    throw new UserError(`${path} is outside the repository. Give a path from its root.`);
  }
  if (segments.some((name) => name.toLowerCase() === '.git')) {
    throw new UserError(`${path} belongs to git, and is not for you.`);
  }
  return real;
}

export async function writeConfined(root: string, path: string, content: string | Buffer): Promise<void> {
  const real = await confine(root, path);
  // A write to a named pipe would block forever.
  if ((await stat(real).catch(() => null))?.isFile() === false) throw new UserError(`${path} is not a file.`);
  await mkdir(dirname(real), { recursive: true });
  await writeFile(real, content);
}

/** Returns null for a dangling link, because writing to it would create its target. */
async function resolveLinks(path: string): Promise<string | null> {
  try {
    return await realpath(path);
  } catch {
    if (await lstat(path).catch(() => null)) return null;
    const parent = await resolveLinks(dirname(path));
    return parent && join(parent, basename(path));
  }
}
