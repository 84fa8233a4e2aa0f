// How Swarm writes to .doc/. A cloned repository can bring links there, and none may lead a write elsewhere.
import { lstatSync } from 'node:fs';
import { access, mkdir, realpath, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { hasCode, UserError } from '../core/errors.js';

/** A reader sees the old file or the new one. `flush` is for what could not be written again after a power cut. */
export async function writeRecord(root: string, path: string, text: string, { flush = true } = {}): Promise<void> {
  const target = await resolveRecordPath(root, path);
  const draft = join(dirname(target), `.${basename(target)}.${crypto.randomUUID()}.tmp`);
  try {
    await writeFile(draft, text, { flush });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

/** Leaves a file that is there as it is. */
export async function createRecord(root: string, path: string, text: () => string): Promise<void> {
  if (lstatSync(join(root, path), { throwIfNoEntry: false })) return;
  await writeFile(await resolveRecordPath(root, path), text(), { flag: 'wx' }).catch((error: unknown) => {
    if (!hasCode(error, 'EEXIST')) throw error;
  });
}

/** Makes its folder, but never the repository's: that may have been deleted on purpose. */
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
