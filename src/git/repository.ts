import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UserError } from '../core/errors.js';
import { git, splitOnNul, tryGit, type GitOptions, type GitResult } from './command.js';

export interface Ref {
  name: string;
  commit: string;
  /** The commit's first parent; empty for a root commit. */
  parent: string;
  /** The worktree in which the ref is checked out; empty if there is none. */
  worktree: string;
}

export const FALLBACK_IDENTITY = { 'user.name': 'Swarm', 'user.email': 'swarm@localhost' };

/** The user's repository. Nothing here touches their files, index or HEAD. */
export class Repository {
  #identity: Record<string, string> | undefined;

  constructor(
    readonly root: string,
    /** Shared by all of the user's worktrees. */
    readonly gitDir: string,
  ) {}

  static async containing(directory: string): Promise<Repository> {
    const cwd = resolve(directory);
    if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) throw new UserError(`There is no folder ${cwd}.`);
    const { exitCode, stdout, stderr } = await tryGit(['rev-parse', '--show-toplevel', '--git-common-dir'], { cwd });
    const [root, gitDir] = stdout.split('\n');
    if (exitCode === 0 && root && gitDir) return new Repository(realpathSync(root), resolve(realpathSync(cwd), gitDir));
    throw new UserError(
      stderr.includes('not a git repository')
        ? `${cwd} is not a git repository. Go to one, name one with -C DIR, or run \`git init\` and commit.`
        : `Git cannot work in ${cwd}: ${stderr.replace(/^fatal: /, '')}`,
    );
  }

  git(args: readonly string[], options?: Partial<GitOptions>): Promise<string> {
    return git(args, { cwd: this.root, ...options });
  }

  tryGit(args: readonly string[], options?: Partial<GitOptions>): Promise<GitResult> {
    return tryGit(args, { cwd: this.root, ...options });
  }

  /** The user's branch, null when detached, and its commit. */
  async head(): Promise<{ branch: string | null; commit: string }> {
    const { exitCode, stdout } = await this.tryGit(['rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD', '--']);
    const [commit, name] = stdout.split('\n');
    if (exitCode !== 0 || !commit) {
      throw new UserError(
        `${this.root} has no commit yet, and agents need a commit to start from. Run \`git add -A && git commit\` first.`,
      );
    }
    return { branch: name?.startsWith('refs/heads/') ? name.slice('refs/heads/'.length) : null, commit };
  }

  /** Returns the refs with these names, and the refs below them. */
  async refs(...prefixes: string[]): Promise<Ref[]> {
    const format = '--format=%(refname)%00%(objectname)%00%(parent)%00%(worktreepath)';
    const lines = (await this.git(['for-each-ref', format, ...prefixes])).split('\n').filter(Boolean);
    return lines.map((line) => {
      const [name = '', commit = '', parents = '', worktree = ''] = line.split('\0');
      return { name, commit, parent: parents.split(' ')[0] ?? '', worktree };
    });
  }

  async branch(name: string): Promise<Ref | undefined> {
    return (await this.refs(branchRef(name))).find((ref) => ref.name === branchRef(name));
  }

  async existingBranch(name: string): Promise<Ref> {
    return (await this.branch(name)) ?? missingBranch(name);
  }

  /** Undefined if there is no such ref or commit. */
  async commitOf(revision: string): Promise<string | undefined> {
    const { exitCode, stdout } = await this.tryGit([
      'rev-parse',
      '--verify',
      '--quiet',
      '--end-of-options',
      `${revision}^{commit}`,
    ]);
    return exitCode === 0 ? stdout : undefined;
  }

  async isAncestor(ancestor: string, descendant: string): Promise<boolean> {
    return (await this.tryGit(['merge-base', '--is-ancestor', ancestor, descendant])).exitCode === 0;
  }

  /** Undefined if the commits share no history. */
  async mergeBase(one: string, other: string): Promise<string | undefined> {
    return (await this.tryGit(['merge-base', one, other])).stdout || undefined;
  }

  /** For Swarm's own use. A commit that becomes part of a branch is made by `Committer`. */
  async commitTree(
    tree: string,
    parents: readonly string[],
    message: string,
    { sign = false, ...options }: Pick<GitOptions, 'env' | 'timeoutMs'> & { sign?: boolean } = {},
  ): Promise<string> {
    const args = ['commit-tree', ...(sign ? ['-S'] : []), ...parents.flatMap((parent) => ['-p', parent]), tree];
    return this.git(args, { ...options, input: message, config: await this.missingIdentity() });
  }

  /** `revision` is a commit or a tree. */
  treeOf(revision: string): Promise<string> {
    return this.git(['rev-parse', `${revision}^{tree}`]);
  }

  /** Returns fallback values for `user.name` and `user.email`, where the user has not configured them. */
  async missingIdentity(): Promise<Record<string, string>> {
    if (this.#identity) return this.#identity;
    const { stdout } = await this.tryGit(['config', '--get-regexp', String.raw`^user\.(name|email)$`, '.']);
    return (this.#identity = Object.fromEntries(
      Object.entries(FALLBACK_IDENTITY).filter(([key]) => !stdout.includes(`${key} `)),
    ));
  }

  async filesAt(commit: string): Promise<string[]> {
    return splitOnNul(await this.git(['ls-tree', '-r', '-z', '--name-only', commit]));
  }

  /** Returns the paths with uncommitted changes, except those in `.doc/`. */
  async uncommittedPaths(): Promise<string[]> {
    const status = await this.git(['status', '--porcelain', '-z', '--no-renames', '--', '.', ':(exclude).doc']);
    return splitOnNul(status).map((entry) => entry.slice(3));
  }
}

export function branchRef(name: string): string {
  return `refs/heads/${name}`;
}

export function missingBranch(name: string): never {
  throw new UserError(`There is no branch ${name}.`);
}
