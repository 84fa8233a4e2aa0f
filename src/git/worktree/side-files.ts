// Saves files that cannot land, such as edits inside a submodule, on a ref of their own.
import { lstat, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { asLines } from '../command.js';
import { updateRefs } from '../refs.js';
import type { Worktree } from './worktree.js';

const MAX_BYTES = 5_000_000;

/** The commit on `ref` holds only these files, and those saved there before. Returns the paths that were saved. */
export async function saveSideFiles(worktree: Worktree, ref: string, paths: readonly string[]): Promise<string[]> {
  const { repository } = worktree;
  const files = [];
  for (const path of paths.filter((each) => !/[\n\uFFFD]/.test(each))) {
    const stats = await lstat(join(worktree.path, path)).catch(() => null);
    if (stats?.isFile() && stats.size <= MAX_BYTES) {
      files.push({ path, mode: stats.mode & 0o100 ? '100755' : '100644' });
    }
  }
  if (files.length === 0) return [];

  const env = { GIT_INDEX_FILE: worktree.siblingPath('scratch') };
  const removeIndex = () =>
    Promise.all(['', '.lock'].map((suffix) => rm(env.GIT_INDEX_FILE + suffix, { force: true })));
  await removeIndex();
  const absolutePaths = asLines(files.map(({ path }) => join(worktree.path, path)));
  const ids = await repository.git(['hash-object', '-w', '--no-filters', '--stdin-paths'], { input: absolutePaths });
  const blobs = ids.split('\n');
  if (await repository.commitOf(ref)) await repository.git(['read-tree', '--no-sparse-checkout', ref], { env });
  const input = files.map(({ path, mode }, index) => `${mode} ${blobs[index] ?? ''}\t${path}\0`).join('');
  await repository.git(['update-index', '-z', '--replace', '--index-info'], { env, input });
  const tree = await repository.git(['write-tree'], { env });
  await removeIndex();
  await updateRefs(repository, [{ ref, to: await repository.commitTree(tree, [], 'Files that could not land\n') }]);
  return files.map(({ path }) => path);
}
