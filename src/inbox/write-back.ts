// Writes to a file that a person may be saving at the same moment. The person's version always wins.
import { chmodSync, linkSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConflictError } from '../core/errors.js';
import { MAX_FILE_BYTES } from '../core/validation/size-limits.js';
import type { Encoding } from '../files/encodings.js';
import { fileStamp } from '../files/text-file.js';
import { HUMANS_FILE } from './format.js';
import { readHumans, type Entry, type HumansFile } from './read.js';

/** How long to wait for a write from an editor that still has the old file open. */
const EDITOR_GRACE_MS = 100;

export type Fields = Record<string, string | null>;

/** Returns false if the file has changed since it was read. The file then stays as the person saved it. */
export async function writeBack(
  root: string,
  { source }: HumansFile,
  changes: ReadonlyMap<Entry, Fields>,
): Promise<boolean> {
  if (!source) return false;
  const { saved, document } = source;
  const text = document.with([...changes].map(([{ node }, fields]) => ({ object: node, fields })));
  return replaceUnlessChanged(join(root, HUMANS_FILE), saved.bytes, await encode(text, saved.encoding));
}

/** Adds a request to the file, unless it is already there. Throws, and changes nothing, if the file is broken. */
export async function addRequest(root: string, request: { id: string }): Promise<void> {
  const path = join(root, HUMANS_FILE);
  for (;;) {
    const { entries, isBroken, problems, source } = await readHumans(root);
    if (isBroken) throw new ConflictError(`The request was not added. ${problems.join('\n')}`);
    if (entries.some(({ kind, id }) => kind === 'request' && id === request.id)) return;
    if (!source) throw new ConflictError(`The request was not added: ${HUMANS_FILE} is missing.`);
    const { saved, document } = source;
    const bytes = await encode(document.withEntry('task_requests', request), saved.encoding);
    if (bytes.length > MAX_FILE_BYTES) {
      throw new ConflictError(
        `The request was not added: ${HUMANS_FILE} would exceed 5 MB. Delete entries that are done.`,
      );
    }
    if (await replaceUnlessChanged(path, saved.bytes, bytes)) return;
  }
}

async function encode(text: string, encoding: Encoding): Promise<Buffer> {
  return encoding === 'utf-8' ? Buffer.from(text) : (await import('iconv-lite')).default.encode(text, encoding);
}

export async function replaceUnlessChanged(file: string, expected: Buffer, next: Buffer): Promise<boolean> {
  if (!hasContent(file, expected)) return false;
  const path = realpathSync(file);
  const stem = join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}`);
  const [tempFile, old] = [`${stem}.new.tmp`, `${stem}.old.tmp`];
  try {
    writeFileSync(tempFile, next, { flush: true });
    chmodSync(tempFile, statSync(path).mode);
    linkOrCopy(path, old);
    const stamp = fileStamp(path);
    // There is no await between this check and the rename, so an editor's save by rename has only microseconds to race
    // it.
    if (!hasContent(path, expected) || !hasContent(old, expected) || fileStamp(path) !== stamp) return false;
    renameSync(tempFile, path);

    // An editor that writes in place may already have the old file open. If it writes, the old file is restored.
    if (hasContent(old, expected)) await sleep(EDITOR_GRACE_MS);
    if (hasContent(old, expected)) return true;
    if (hasContent(path, next)) renameSync(old, path);
    return false;
  } finally {
    for (const each of [tempFile, old]) rmSync(each, { force: true });
  }
}

function linkOrCopy(path: string, name: string): void {
  try {
    linkSync(path, name);
  } catch {
    // Some file systems have no hard links.
    writeFileSync(name, readFileSync(path));
  }
}

function hasContent(path: string, bytes: Buffer): boolean {
  try {
    return readFileSync(path).equals(bytes);
  } catch {
    return false;
  }
}
