// A worktree has its own `.git`, which borrows the user's objects. An agent sees the whole history, but its commits,
// branches, stashes and settings stay in that `.git`. It cannot move the user's branches or the team branch.
import { existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { branchRef, type Ref, type Repository } from '../repository.js';
import { copyFilterFiles, filterSettings } from './filters.js';

export interface CheckoutTarget {
  /** The name of the agent's branch, which is the same as the name of the team branch. */
  branch: string;
  commit: string;
  /** The user's branches, remote branches and tags. */
  refs: readonly Ref[];
}

export async function resetPrivateGit(
  repository: Repository,
  worktree: string,
  target: CheckoutTarget,
  ignored: string,
): Promise<void> {
  const gitDir = join(worktree, '.git');
  const [identity, filters] = await Promise.all([repository.missingIdentity(), filterSettings(repository)]);
  // Submodules live in `modules`.
  await writeGitDir(
    gitDir,
    { borrowsFrom: repository.gitDir, commit: target.commit, keep: ['modules'] },
    {
      HEAD: `ref: ${branchRef(target.branch)}\n`,
      'packed-refs': packedRefs(target),
      'info/exclude': ignored,
    },
    { ...identity, ...filters },
  );
  if (Object.keys(filters).length > 0) await copyFilterFiles(repository.gitDir, gitDir);
}

/**
 * Empties `gitDir`, and makes it a repository with the objects and settings of another. The files are written directly,
 * in git's documented layout, which is many times faster than running git commands.
 */
export async function writeGitDir(
  gitDir: string,
  { borrowsFrom, commit, keep }: { borrowsFrom: string; commit: string; keep: readonly string[] },
  ownFiles: Record<string, string>,
  settings: Record<string, string>,
): Promise<void> {
  const entries = await readdir(gitDir).catch(() => ['']);
  await Promise.all(
    entries
      .filter((name) => !keep.includes(name))
      .map((name) => rm(join(gitDir, name), { recursive: true, force: true })),
  );
  const files = {
    ...ownFiles,
    config: configFor(borrowsFrom, commit, settings),
    'objects/info/alternates': `${join(borrowsFrom, 'objects')}\n`,
  };
  await Promise.all(['objects/info', 'info', 'refs'].map((folder) => mkdir(join(gitDir, folder), { recursive: true })));
  await Promise.all(Object.entries(files).map(([name, text]) => writeFile(join(gitDir, name), text)));
  for (const name of ['shallow', 'info/attributes']) {
    if (existsSync(join(borrowsFrom, name))) await copyFile(join(borrowsFrom, name), join(gitDir, name));
  }
}

/** Git trusts an entry only if it is older than the index, so the copy must keep the original's modification time. */
export async function copyIndex(from: string, to: string): Promise<void> {
  const { atime, mtime } = await stat(from);
  await mkdir(dirname(to), { recursive: true });
  await copyFile(from, to);
  await utimes(to, atime, mtime);
}

/** Whether the agent may have committed, switched or stashed. Each of those leaves a reflog. */
export async function agentUsedGit(worktree: string): Promise<boolean> {
  const head = await readFile(join(worktree, '.git', 'HEAD'), 'utf8').catch(() => null);
  return head !== null && existsSync(join(worktree, '.git', 'logs'));
}

/** A branch that was copied from the user has no reflog until the agent moves it. */
export function agentMovedRef(worktree: string, ref: string): boolean {
  return existsSync(join(worktree, '.git', 'logs', ref));
}

function packedRefs({ branch, commit, refs }: CheckoutTarget): string {
  const own = { name: branchRef(branch), commit };
  return [own, ...refs.filter(({ name }) => name !== own.name)].map((ref) => `${ref.commit} ${ref.name}\n`).join('');
}

function configFor(borrowsFrom: string, commit: string, settings: Record<string, string>): string {
  const quote = (value: string) => `"${value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
  const isSha256 = commit.length === 64;
  const own = Object.entries(settings).map(([key, value]) => {
    const [section = '', ...rest] = key.split('.');
    const name = rest.pop() ?? '';
    return `[${section}${rest.length > 0 ? ` ${quote(rest.join('.'))}` : ''}]\n${name} = ${quote(value)}`;
  });
  return [
    `[include]\npath = ${quote(join(borrowsFrom, 'config'))}`,
    `[core]\nrepositoryformatversion = ${isSha256 ? 1 : 0}\nbare = false\nlogAllRefUpdates = true`,
    'sparseCheckout = false\nfsmonitor = false',
    isSha256 ? '[extensions]\nobjectFormat = sha256' : '',
    ...own,
    `[lfs]\nstorage = ${quote(join(borrowsFrom, 'lfs'))}`,
    '[commit]\ngpgSign = false\n[gc]\nauto = 0\n[maintenance]\nauto = false',
    // The user's remotes are for fetching only. An agent that pushes out of habit would publish untested work.
    '[url "swarm-lands-your-work-do-not-push://"]\npushInsteadOf = ""\n',
  ].join('\n');
}
