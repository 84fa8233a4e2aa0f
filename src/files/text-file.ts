import { statSync } from 'node:fs';
import { mkdir, readFile, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { hasCode, messageOf, UserError } from '../core/errors.js';
import { MAX_FILE_BYTES } from '../core/validation/size-limits.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'gb18030';

/** A file as it was saved. `text` still has its byte-order mark and its original line endings. */
export interface SavedText {
  bytes: Buffer;
  text: string;
  encoding: Encoding;
}

/** Reads a file that a person saved, in any supported encoding. Returns null if the file does not exist. */
export async function readTextFile(path: string, shownAs: string): Promise<string | null> {
  const saved = await readSavedText(path, shownAs);
  return saved && saved.text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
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
  return decode(bytes, shownAs);
}

function decode(bytes: Buffer, shownAs: string): SavedText {
  for (const encoding of [unicodeEncodingOf(bytes), 'gb18030'] as const) {
    const text = encoding !== 'gb18030' || looksLikeGbk(bytes) ? tryToDecode(bytes, encoding) : null;
    if (text !== null && !text.includes('\0')) return { bytes, text, encoding };
  }
  const lines = bytes.toString('utf8').split('\n');
  const line = lines.findIndex((each) => each.includes('\uFFFD') || each.includes('\0')) + 1;
  throw new UserError(`${shownAs}:${Math.max(line, 1)}: is not UTF-8, UTF-16 or GBK text; save it as UTF-8`);
}

/** Without a byte-order mark, UTF-16 is detected by the zero byte in the first character. */
function unicodeEncodingOf([first, second]: Buffer): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** These syllables make up about half of any Korean text. */
const FREQUENT_HANGUL =
  /[이다는의에을를가한고하지로서기사은도리자시대인수어정나아들그적일부해으있전게제상장보구라니요주국과만스소것면용성합테트검토]/g;

/**
 * Text in other code pages often decodes as GBK too, but as nonsense. Chinese is mostly punctuation and GBK's first
 * block of characters. Korean shares the first half of that block, and is detected by its frequent syllables.
 */
function looksLikeGbk(bytes: Buffer): boolean {
  const pairs = (bytes.toString('latin1').match(/(?:[\x81-\xfe]\d){2}|[\x81-\xfe][^]/g) ?? []).filter(
    ({ length }) => length === 2,
  );
  const common = pairs.filter((pair) => /^[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]$/.test(pair));
  if (common.length < 0.7 * pairs.length) return false;
  const korean = tryToDecode(bytes, 'euc-kr')?.match(FREQUENT_HANGUL) ?? [];
  return common.some((pair) => pair >= '\xc9') || korean.length < 0.3 * pairs.length;
}

function tryToDecode(bytes: Buffer, encoding: string): string | null {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return null;
  }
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
