import { statSync } from 'node:fs';
import { mkdir, readFile, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { hasCode, messageOf, UserError } from '../core/errors.js';
import { MAX_FILE_BYTES } from '../core/validation/size-limits.js';
import { decodeText, encodingNotice, type SavedText } from './encodings.js';

/** Reads a file that a person saved, in any supported encoding. Returns null if the file does not exist. */
export async function readTextFile(
  path: string,
  shownAs: string,
  onNotice?: (message: string) => void,
): Promise<string | null> {
  const saved = await readSavedText(path, shownAs);
  if (!saved) return null;
  const notice = encodingNotice(saved, shownAs);
  if (notice) onNotice?.(notice);
  return saved.text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

export async function readSavedText(path: string, shownAs: string): Promise<SavedText | null> {
  let bytes: Buffer | null;
  try {
    bytes = (await stat(path)).size > MAX_FILE_BYTES ? null : await readFile(path);
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return null;
    throw new UserError(
      `${shownAs}: ${hasCode(error, 'EISDIR') ? 'is a folder, not a file' : `cannot be read: ${messageOf(error)}`}`,
    );
  }
  if (bytes === null || bytes.length > MAX_FILE_BYTES) {
    throw new UserError(`${shownAs}: is larger than the limit of 5 MB`);
  }
  return decodeText(bytes, shownAs);
}

/** Returns a value that changes whenever the file is changed, replaced or deleted. */
export function fileStamp(path: string): string {
  try {
    const { ino, mtimeMs, ctimeMs, size } = statSync(path);
    return [path, ino, mtimeMs, ctimeMs, size].join();
  } catch {
    return path;
  }
}

/** A reader sees the old file or the new file, never a partial write. */
export async function writeAtomically(path: string, content: string | Buffer, mode?: number): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFileAtomic(path, content, { mode });
}
