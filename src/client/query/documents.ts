// Reads minutes and reports from .doc/.
import { readFile, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { NotFoundError } from '../../core/errors.js';
import type { Project } from '../project.js';

export interface RecordText {
  /** Relative to the repository root. */
  path: string;
  markdown: string;
}

/** `path` comes from a run's record. A symbolic link is followed only if its target is inside `.doc/`. */
export async function readRecord(
  { repository }: Project,
  missingPhrase: string,
  path: string | null,
): Promise<RecordText> {
  if (path === null) throw new NotFoundError(`There ${missingPhrase} yet.`);
  const [real, doc] = await Promise.all(
    [path, '.doc'].map((each) => realpath(join(repository.root, each)).catch(() => null)),
  );
  if (!doc || !real?.startsWith(`${doc}/`)) throw new NotFoundError(`${path} has been deleted or moved out of .doc/.`);
  return { path, markdown: await readFile(real, 'utf8') };
}
