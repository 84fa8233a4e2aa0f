// Writes to a file that a person may be saving at the same moment. Their version always wins.
import { chmodSync, linkSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConflictError } from '../core/errors.js';
import { MAX_FILE_BYTES } from '../core/validation/size-limits.js';
import { fileStamp, type Encoding } from '../files/text-file.js';
import { HUMANS_FILE } from './format.js';
import { readHumans, type Entry, type HumansFile } from './read.js';

/** How long an editor that has the old file open gets to write to it. */
const STRAGGLER_MS = 100;

export type Fields = Record<string, string | null>;

/** False if the file is no longer as it was read, in which case it is left as the person saved it. */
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

/** Adds a request to the file, unless it is there. Throws if the file is broken, which is then left as it is. */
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
        `The request was not added: ${HUMANS_FILE} would pass 5 MB. Delete entries that are done.`,
      );
    }
    if (await replaceUnlessChanged(path, saved.bytes, bytes)) return;
  }
}

async function encode(text: string, encoding: Encoding): Promise<Buffer> {
  return encoding === 'utf-8' ? Buffer.from(text) : (await import('iconv-lite')).default.encode(text, encoding);
}

export async function replaceUnlessChanged(file: string, expected: Buffer, next: Buffer): Promise<boolean> {
  if (!holds(file, expected)) return false;
  const path = realpathSync(file);
  const stem = join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}`);
  const [draft, old] = [`${stem}.new.tmp`, `${stem}.old.tmp`];
  try {
    writeFileSync(draft, next, { flush: true });
    chmodSync(draft, statSync(path).mode);
    keepAs(path, old);
    const stamp = fileStamp(path);
    // Nothing is awaited between this look and the rename, which leaves microseconds for a save by rename to fall into.
    if (!holds(path, expected) || !holds(old, expected) || fileStamp(path) !== stamp) return false;
    renameSync(draft, path);

    // An editor that writes in place may have opened the old file already. If so, that is put back.
    if (holds(old, expected)) await sleep(STRAGGLER_MS);
    if (holds(old, expected)) return true;
    if (holds(path, next)) renameSync(old, path);
    return false;
  } finally {
    for (const each of [draft, old]) rmSync(each, { force: true });
  }
}

function keepAs(path: string, name: string): void {
  try {
    linkSync(path, name);
  } catch {
    // Some file systems have no hard links.
    writeFileSync(name, readFileSync(path));
  }
}

function holds(path: string, bytes: Buffer): boolean {
  try {
    return readFileSync(path).equals(bytes);
  } catch {
    return false;
  }
}
