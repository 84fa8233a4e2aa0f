import { isChangelog, isProse } from '../core/merge/changelog.js';
import type { MergeOptions, Versions } from '../core/merge/text-merge.js';
import type { ContentConflict } from './merge.js';
import { isRegularFile, readTexts, writeBlob, type TreeEntry } from './objects.js';
import type { Repository } from './repository.js';

/** Resolves a conflict with `merge`. Returns null if that gives up, or if the file is not text of a usual size. */
export async function resolveText(
  repository: Repository,
  { path, base, ours, theirs, isBinary }: ContentConflict,
  merge: (versions: Versions, options: MergeOptions) => string | null,
): Promise<TreeEntry | null> {
  const versions = [ours, theirs, ...(base ? [base] : [])];
  if (isBinary || !versions.every(({ mode }) => isRegularFile(mode))) return null;
  const objects = versions.map(({ object }) => object);
  const read = await readTexts(repository, objects);
  if (!read) return null;

  const [ourText = '', theirText = '', baseText = ''] = read.texts;
  const options = {
    isProse: isProse(path) || isChangelog(path),
    isChangelog: isChangelog(path),
    wholeLinesOnly: read.encoding !== 'utf8',
  };
  const text = merge({ base: baseText, ours: ourText, theirs: theirText }, options);
  if (text === null) return null;
  const mode = ours.mode === base?.mode ? theirs.mode : ours.mode;
  return { path, mode, object: await writeBlob(repository, Buffer.from(text, read.encoding)) };
}
