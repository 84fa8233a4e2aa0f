// Reads and writes files as git stores them, with no checkout.
import { isUtf8 } from 'node:buffer';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { asLines, gitBytes } from './command.js';
import type { Repository } from './repository.js';

const MAX_TEXT_BYTES = 10_000_000;

export interface TreeEntry {
  path: string;
  /** The mode `000000` removes the file. */
  mode: string;
  object: string;
}

/** With `latin1`, the true encoding is unknown, and each character stands for one byte. */
export interface Texts {
  texts: string[];
  encoding: 'utf8' | 'latin1';
}

export function isRegularFile(mode: string): boolean {
  return mode.startsWith('100');
}

/** Returns null if one of the blobs is binary or very large. */
export async function readTexts(repository: Repository, objects: readonly string[]): Promise<Texts | null> {
  const input = asLines(objects);
  const sizes = (await repository.git(['cat-file', '--batch-check=%(objectsize)'], { input })).split('\n').map(Number);
  if (!sizes.every((size) => size <= MAX_TEXT_BYTES)) return null;

  // With an empty header, each blob stands between two line endings.
  const output = await gitBytes(['cat-file', '--batch='], repository.root, input);
  let end = -1;
  const blobs = sizes.map((size) => output.subarray(end + 2, (end += size + 2)));
  if (blobs.some((blob) => blob.includes(0))) return null;
  const encoding = blobs.every((blob) => isUtf8(blob)) ? 'utf8' : 'latin1';
  return { texts: blobs.map((blob) => blob.toString(encoding)), encoding };
}

export async function writeBlob({ root }: Repository, content: Buffer): Promise<string> {
  return (await gitBytes(['hash-object', '-w', '--no-filters', '--stdin'], root, content)).toString().trim();
}

/** Returns a copy of `tree` in which `entries` replace the files with the same paths. */
export async function treeWith(repository: Repository, tree: string, entries: readonly TreeEntry[]): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'swarm-index-'));
  const options = { env: { GIT_INDEX_FILE: join(folder, 'index') }, config: { 'core.splitIndex': 'false' } };
  try {
    await repository.git(['read-tree', '--no-sparse-checkout', tree], options);
    const input = entries.map(({ path, mode, object }) => `${mode} ${object}\t${path}\0`).join('');
    await repository.git(['update-index', '-z', '--replace', '--index-info'], { ...options, input });
    return await repository.git(['write-tree'], options);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
