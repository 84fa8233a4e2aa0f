// Minutes and reports, as they are in .doc/.
import { readFile, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { NotFoundError } from '../../core/errors.js';
import type { Project } from '../project.js';

export interface RecordText {
  /** In the repository. */
  path: string;
  markdown: string;
}

/** `path` comes from a run's record. A link there is followed only as far as it stays in `.doc/`. */
export async function readRecord({ repository }: Project, what: string, path: string | null): Promise<RecordText> {
  if (path === null) throw new NotFoundError(`There ${what} yet.`);
  const [real, doc] = await Promise.all(
    [path, '.doc'].map((each) => realpath(join(repository.root, each)).catch(() => null)),
  );
  if (!doc || !real?.startsWith(`${doc}/`)) throw new NotFoundError(`${path} has been deleted or moved out of .doc/.`);
  return { path, markdown: await readFile(real, 'utf8') };
}
