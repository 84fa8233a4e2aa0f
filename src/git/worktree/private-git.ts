// A worktree has its own `.git`, which borrows the user's objects. An agent sees the whole history, but its commits,
// branches, stashes and settings stay in that `.git`. It cannot move the user's branches or the team branch.
import { existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { branchRef, type Ref, type Repository } from '../repository.js';

export interface CheckoutTarget {
  /** The name of the agent's branch, which is the same as the name of the team branch. */
  branch: string;
  commit: string;
  /** Build tools derive version numbers from tags. */
  tags: readonly Ref[];
}

/** Writes the files directly, in git's documented layout, which is many times faster than running git commands. */
export async function resetPrivateGit(
  repository: Repository,
  worktree: string,
  target: CheckoutTarget,
  ignored: string,
): Promise<void> {
  const gitDir = join(worktree, '.git');
  // Submodules that `setup` fetched live in `modules`.
  const entries = await readdir(gitDir).catch(() => ['']);
  await Promise.all(
    entries
      .filter((name) => name !== 'modules')
      .map((name) => rm(join(gitDir, name), { recursive: true, force: true })),
  );

  const files = {
    HEAD: `ref: ${branchRef(target.branch)}\n`,
    'packed-refs': packedRefs(target),
    config: configFor(repository, target.commit, await repository.missingIdentity()),
    'objects/info/alternates': `${join(repository.gitDir, 'objects')}\n`,
    'info/exclude': ignored,
  };
  await Promise.all(['objects/info', 'info', 'refs'].map((folder) => mkdir(join(gitDir, folder), { recursive: true })));
  await Promise.all(Object.entries(files).map(([name, text]) => writeFile(join(gitDir, name), text)));
  const shallow = join(repository.gitDir, 'shallow');
  if (existsSync(shallow)) await copyFile(shallow, join(gitDir, 'shallow'));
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

function packedRefs({ branch, commit, tags }: CheckoutTarget): string {
  return [{ name: branchRef(branch), commit }, ...tags].map((ref) => `${ref.commit} ${ref.name}\n`).join('');
}

function configFor(repository: Repository, commit: string, identity: Record<string, string>): string {
  const quote = (value: string) => `"${value.replace(/["\\]/g, '\\$&')}"`;
  const isSha256 = commit.length === 64;
  return [
    `[include]\npath = ${quote(join(repository.gitDir, 'config'))}`,
    `[core]\nrepositoryformatversion = ${isSha256 ? 1 : 0}\nbare = false\nlogAllRefUpdates = true`,
    'sparseCheckout = false\nfsmonitor = false',
    isSha256 ? '[extensions]\nobjectFormat = sha256' : '',
    ...Object.entries(identity).map(([key, value]) => `[user]\n${key.slice('user.'.length)} = ${quote(value)}`),
    `[lfs]\nstorage = ${quote(join(repository.gitDir, 'lfs'))}`,
    '[commit]\ngpgSign = false\n[gc]\nauto = 0\n[maintenance]\nauto = false',
    // The user's remotes are for fetching only. An agent that pushes out of habit would publish untested work.
    '[url "swarm-lands-your-work-do-not-push://"]\npushInsteadOf = ""\n',
  ].join('\n');
}
