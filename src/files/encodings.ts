import { UserError } from '../core/errors.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'gb18030';

/** Text as it was saved. `text` still has its byte-order mark and its original line endings. */
export interface SavedText {
  bytes: Buffer;
  text: string;
  encoding: Encoding;
}

/** Nothing in a file says that it is GBK, so the user is always told of that guess. */
export const READ_AS_GBK = 'was read as GBK (Simplified Chinese); if it is in another language, save it as UTF-8';

/** Throws if the bytes are in no supported encoding. */
export async function decodeText(bytes: Buffer, shownAs: string): Promise<SavedText> {
  for (const encoding of [unicodeEncodingOf(bytes), 'gb18030'] as const) {
    const text = tryToDecode(bytes, encoding);
    if (text === null || text.includes('\0')) continue;
    // Imported lazily, because few files need the tables of code pages.
    if (encoding !== 'gb18030' || (await import('./gbk.js')).looksLikeGbk(bytes)) return { bytes, text, encoding };
  }
  const lines = bytes.toString('utf8').split('\n');
  const line = lines.findIndex((each) => each.includes('\uFFFD') || each.includes('\0')) + 1;
  throw new UserError(`${shownAs}:${Math.max(line, 1)}: is not UTF-8, UTF-16 or GBK text; save it as UTF-8`);
}

/** Returns what to tell the user about the encoding, or null if the encoding is not a guess. */
export function encodingNotice({ encoding }: SavedText, shownAs: string): string | null {
  return encoding === 'gb18030' ? `${shownAs} ${READ_AS_GBK}.` : null;
}

/** Without a byte-order mark, UTF-16 is detected by the zero byte in the first character. */
function unicodeEncodingOf([first, second]: Buffer): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

function tryToDecode(bytes: Buffer, encoding: Encoding): string | null {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return null;
  }
}
