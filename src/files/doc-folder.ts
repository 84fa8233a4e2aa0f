// Writes files in .doc/. A cloned repository can contain links there, and no link may redirect a write out of .doc/.
import { lstatSync } from 'node:fs';
import { access, mkdir, realpath, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { hasCode, UserError } from '../core/errors.js';

/** Writes atomically. `flush` is for content that could not be recreated after a power cut. */
export async function writeRecord(root: string, path: string, text: string, { flush = true } = {}): Promise<void> {
  const target = await resolveRecordPath(root, path);
  const tempFile = join(dirname(target), `.${basename(target)}.${crypto.randomUUID()}.tmp`);
  try {
    await writeFile(tempFile, text, { flush });
    await rename(tempFile, target);
  } catch (error) {
    await rm(tempFile, { force: true });
    throw error;
  }
}

/** Creates the file only if it does not exist. */
export async function createRecord(root: string, path: string, text: () => string): Promise<void> {
  if (lstatSync(join(root, path), { throwIfNoEntry: false })) return;
  await writeFile(await resolveRecordPath(root, path), text(), { flag: 'wx' }).catch((error: unknown) => {
    if (!hasCode(error, 'EEXIST')) throw error;
  });
}

/** Creates the file's folder, but never the repository's root folder, which may have been deleted on purpose. */
export async function resolveRecordPath(root: string, path: string): Promise<string> {
  const folder = join(root, dirname(path));
  await access(root);
  await mkdir(folder, { recursive: true });
  const [real, doc] = await Promise.all([realpath(folder), realpath(join(root, '.doc'))]);
  if (!`${real}/`.startsWith(`${doc}/`)) throw new UserError(`${dirname(path)} is a link that leads out of .doc/`);
  return join(real, basename(path));
}

export function asJson(record: object): string {
  return `${JSON.stringify({ format_version: 1, ...record }, null, 2)}\n`;
}
