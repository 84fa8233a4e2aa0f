import { unique } from '../core/text.js';
import { gitFailure } from './command.js';
import type { Committer } from './committer.js';
import type { TreeEntry } from './objects.js';
import type { Repository } from './repository.js';

export interface Merged {
  /** The tree contains conflict markers if there are conflicts. */
  tree: string;
  conflicts: string[];
  /** The conflicts that are only about the content of a file that both sides have. */
  inContent: ContentConflict[];
}

export interface ContentConflict {
  path: string;
  /** Undefined if both sides created the file. */
  base: TreeEntry | undefined;
  ours: TreeEntry;
  theirs: TreeEntry;
  /** By its content, or by the user's git attributes. */
  isBinary: boolean;
}

const CONTENT_MESSAGES = ['Auto-merging', 'CONFLICT (contents)', 'CONFLICT (binary)'];

export async function mergeCommits(repository: Repository, ours: string, theirs: string): Promise<Merged> {
  const args = ['merge-tree', '--write-tree', '-z', ours, theirs];
  const result = await repository.tryGit(args);
  const [tree, ...fields] = result.stdout.split('\0');
  if (!tree || (result.exitCode !== 0 && result.exitCode !== 1)) throw gitFailure(args, result);
  if (result.exitCode === 0) return { tree, conflicts: [], inContent: [] };

  const versions = fields.slice(0, fields.indexOf('')).map((field) => {
    const [, mode = '', object = '', stage = '', path = ''] = /^(\d+) (\w+) (\d)\t(.*)$/s.exec(field) ?? [];
    return { mode, object, stage, path };
  });
  const messages = messagesIn(fields.slice(versions.length + 1));
  const paths = unique(versions.map(({ path }) => path));
  const inContent = paths.flatMap((path) => {
    const [base, ours, theirs] = ['1', '2', '3'].map((stage) =>
      versions.find((each) => each.path === path && each.stage === stage),
    );
    const types = messages.filter((message) => message.paths.includes(path)).map(({ type }) => type);
    if (!ours || !theirs || !types.every((type) => CONTENT_MESSAGES.includes(type))) return [];
    return { path, base, ours, theirs, isBinary: types.includes('CONFLICT (binary)') };
  });
  // Some conflicts, such as a folder renamed in two ways, do not belong to a single file.
  const hasOther = messages.some(
    (message) => message.type.startsWith('CONFLICT') && !message.paths.some((path) => paths.includes(path)),
  );
  return { tree, conflicts: hasOther || paths.length === 0 ? [...paths, 'a renamed folder'] : paths, inContent };
}

/** Each message is the number of its paths, the paths, its type and its text. */
function messagesIn(fields: readonly string[]): { paths: string[]; type: string }[] {
  const messages = [];
  for (let at = 0; /^\d+$/.test(fields[at] ?? ''); at += Number(fields[at]) + 3) {
    const typeAt = at + 1 + Number(fields[at]);
    messages.push({ paths: fields.slice(at + 1, typeAt), type: fields[typeAt] ?? '' });
  }
  return messages;
}

/** Applies what `commit` changed since its parent `base` to `onto`, as a cherry-pick would. */
export async function cherryPick(
  repository: Repository,
  { base, commit }: { base: string; commit: string },
  onto: string,
): Promise<Merged> {
  if (onto === base) return { tree: `${commit}^{tree}`, conflicts: [], inContent: [] };
  // This commit has `base` as its only parent, so `base` is the merge base even if the branch was rewritten.
  const ours = await repository.commitTree(`${onto}^{tree}`, [base], 'The branch');
  return mergeCommits(repository, ours, commit);
}

/** Whether `target` already has what `commit` changed since its parent `base`. */
export async function hasChange(
  repository: Repository,
  target: string,
  change: { base: string; commit: string },
): Promise<boolean> {
  const { tree, conflicts } = await cherryPick(repository, change, target);
  return conflicts.length === 0 && tree === (await repository.treeOf(target));
}

/** Returns a commit that contains `ours` and `theirs`: one of the two if it contains the other, or a new merge. */
export async function join(
  committer: Committer,
  ours: string,
  theirs: string,
  message: string,
): Promise<{ commit: string } | { commit: null; obstacle: string[] | 'unrelated' }> {
  const { repository } = committer;
  const base = ours === theirs ? ours : (await repository.tryGit(['merge-base', ours, theirs])).stdout;
  if (base === '') return { commit: null, obstacle: 'unrelated' };
  if (base === theirs) return { commit: ours };
  if (base === ours) return { commit: theirs };
  const { tree, conflicts } = await mergeCommits(repository, ours, theirs);
  if (conflicts.length > 0) return { commit: null, obstacle: conflicts };
  return { commit: await committer.commit(tree, [ours, theirs], message) };
}
