// Finds text that a change and the branch both replaced. Git sees no conflict there if both wrote the same.
import { replacedByBoth, type Versions } from '../core/merge/text-merge.js';
import { splitOnNul } from './command.js';
import { isRegularFile, readTexts } from './objects.js';
import type { Repository } from './repository.js';

export interface LostUpdate {
  path: string;
  places: Versions[];
}

interface EditedFile {
  path: string;
  oldObject: string;
  newObject: string;
}

export async function findLostUpdates(
  repository: Repository,
  { base, commit }: { base: string; commit: string },
  onto: string,
  skipped: readonly string[] = [],
): Promise<LostUpdate[]> {
  if (base === onto) return [];
  const [ours, theirs] = await Promise.all([
    editedFiles(repository, base, onto),
    editedFiles(repository, base, commit),
  ]);
  const lost: LostUpdate[] = [];
  for (const [oldPath, their] of theirs) {
    const our = ours.get(oldPath);
    const path = our?.path === oldPath ? their.path : our?.path;
    if (!our || path === undefined || skipped.includes(path)) continue;
    const read = await readTexts(repository, [our.oldObject, our.newObject, their.newObject]);
    const [base = '', ourText = '', theirText = ''] = read?.texts ?? [];
    const places = replacedByBoth({ base, ours: ourText, theirs: theirText });
    if (places.length > 0 && !(await hasMergeDriver(repository, path))) lost.push({ path, places });
  }
  return lost;
}

/** The files whose content differs, by their old path. */
async function editedFiles(repository: Repository, from: string, to: string): Promise<Map<string, EditedFile>> {
  const args = ['diff-tree', '-r', '-z', '--raw', '--find-renames', '--diff-filter=MR', from, to];
  const fields = splitOnNul(await repository.git(args)).reverse();
  const files = new Map<string, EditedFile>();
  while (fields.length > 0) {
    const [, mode = '', oldObject = '', newObject = '', status = ''] = fields.pop()?.split(' ') ?? [];
    const oldPath = fields.pop() ?? '';
    const path = status.startsWith('R') ? (fields.pop() ?? '') : oldPath;
    if (isRegularFile(mode) && oldObject !== newObject) files.set(oldPath, { path, oldObject, newObject });
  }
  return files;
}

/** The user's own driver has the last word on a file that it merged. */
async function hasMergeDriver(repository: Repository, path: string): Promise<boolean> {
  const [, , driver = ''] = splitOnNul(await repository.git(['check-attr', '-z', 'merge', '--', path]));
  return !['unspecified', 'set', 'unset', 'text', 'binary'].includes(driver);
}
