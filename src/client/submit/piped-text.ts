import { buffer } from 'node:stream/consumers';
import { decodeText, encodingNotice } from '../../files/encodings.js';

/** Reads stdin like a file that a person saved, because it often is one. */
export async function readPipedText(onNotice: (message: string) => void): Promise<string> {
  const saved = await decodeText(await buffer(process.stdin), 'stdin');
  const notice = encodingNotice(saved, 'The text on stdin');
  if (notice) onNotice(notice);
  return saved.text.replace(/^\uFEFF/, '');
}
