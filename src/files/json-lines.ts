// Append-only files with one line of JSON for each entry. A line that a crash has truncated is skipped.
import { appendFileSync, mkdirSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';

const CHUNK_BYTES = 1 << 20;
const NEWLINE = 0x0a;

/** Receives a line, its offset and the offset of the next line. Reading stops if it returns false. */
type Visit = (line: Buffer, start: number, end: number) => unknown;

/**
 * Never throws. It runs in stream handlers, where an error would crash the service, and no work depends on these files.
 */
export function appendLines(path: string, lines: readonly string[]): void {
  if (lines.length === 0) return;
  try {
    mkdirSync(dirname(path), { recursive: true });
    appendFileSync(path, lines.map((line) => `${line}\n`).join(''));
  } catch {
    // The disk is full, or the folder is gone.
  }
}

export function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

/** Visits the complete lines that start at byte `from` or later. Resolves to the offset after the last visited line. */
export async function readForwards(path: string, from: number, visit: Visit): Promise<number> {
  let offset = from;
  for (const size = sizeOf(path); offset < size;) {
    const base = offset;
    const chunk = await readChunk(path, base, CHUNK_BYTES);
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, end + 1)) {
      const start = offset;
      offset = base + end + 1;
      if (visit(chunk.subarray(start - base, end), start, offset) === false) return offset;
    }
    if (offset === base) break;
  }
  return offset;
}

/** Visits the complete lines before byte `before`, last line first. Resolves to the byte range that was read. */
export async function readBackwards(path: string, before: number, visit: Visit): Promise<{ from: number; to: number }> {
  let [from, to] = [Math.min(before, sizeOf(path)), 0];
  while (from > 0) {
    const [base, began] = [Math.max(0, from - CHUNK_BYTES), from];
    const chunk = await readChunk(path, base, from - base);
    for (let end = chunk.lastIndexOf(NEWLINE); end >= 0;) {
      const start = end === 0 ? 0 : chunk.lastIndexOf(NEWLINE, end - 1) + 1;
      if (start === 0 && base > 0) break;
      from = base + start;
      to ||= base + end + 1;
      if (visit(chunk.subarray(start, end), from, base + end + 1) === false) return { from, to };
      end = start - 1;
    }
    if (from === began) from = base;
  }
  return { from, to };
}

async function readChunk(path: string, position: number, length: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
