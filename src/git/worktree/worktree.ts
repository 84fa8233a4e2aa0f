import { existsSync, readFileSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { parseJson } from '../../core/json.js';
import { currentEnvironment } from '../../environment/current.js';
import { git, splitOnNul, tryGit, type GitOptions, type GitResult } from '../command.js';
import type { Repository } from '../repository.js';
import { restoreGitSettings, SAVED_SETTINGS } from './git-settings.js';
import { notesSchema, type Notes } from './notes.js';
import { copyIndex, resetPrivateGit, type CheckoutTarget } from './private-git.js';
import { removeTree } from '../../files/walk.js';

/** Running tests creates these files. They are never committed, whatever the repository's own ignore rules say. */
const ALWAYS_IGNORED = ['node_modules/', '__pycache__/', '.pytest_cache/', '.DS_Store'];

/** Overrides the user's git settings that make sense only for their own checkout. */
const OVERRIDES = {
  'core.bare': 'false',
  'core.sparseCheckout': 'false',
  'core.fsmonitor': 'false',
  'core.splitIndex': 'false',
  'core.untrackedCache': 'false',
  'core.ignoreStat': 'false',
  'core.safecrlf': 'false',
  'submodule.recurse': 'false',
};

type CommandOptions = Pick<GitOptions, 'input' | 'config'>;

/**
 * A folder with a checkout in it. Swarm reads and writes it through the user's repository and an index kept
 * beside the folder, so nothing that an agent does to the `.git` inside can lose or hide its work.
 */
export class Worktree {
  notes: Notes;

  constructor(
    readonly repository: Repository,
    readonly path: string,
  ) {
    const text = existsSync(this.siblingPath('json')) ? readFileSync(this.siblingPath('json'), 'utf8') : '';
    this.notes = parseJson(notesSchema, text) ?? notesSchema.parse({});
  }

  /**
   * Checks out `tree`. The agent sees any difference from `target` as uncommitted changes. `sweep` removes the untracked
   * files; by default, the ignored ones stay.
   */
  async checkOut(
    target: CheckoutTarget,
    { tree = target.commit, sweep = () => this.removeNewFiles() }: { tree?: string; sweep?: () => Promise<void> } = {},
  ): Promise<void> {
    restoreGitSettings(this);
    if (!this.isIntact()) await this.#startEmpty();
    await this.removeStaleLock();
    const finish = () => Promise.all([sweep(), this.#resetAgentGit(target, tree)]);
    // In a large repository this is much faster than a reset. The result is the same unless a file has changed since
    // the last save.
    const switched = await this.tryGit(['read-tree', '-m', '-u', tree]);
    if (switched.exitCode === 0) {
      const [compared] = await Promise.all([this.tryGit(['diff-files', '--quiet', '--ignore-submodules']), finish()]);
      if (compared.exitCode === 0) return;
    }
    // The files are only a cache, so a worktree that git cannot repair is made again.
    await this.resetFiles(tree).catch(async () => {
      await this.#startEmpty();
      await this.resetFiles(tree);
    });
    await finish();
  }

  /** Restores tracked files only. */
  async resetFiles(tree: string): Promise<void> {
    await this.removeStaleLock();
    await this.git(['read-tree', '--reset', '-u', tree]);
  }

  /** Lists the untracked, unignored files. With `byFolder`, a folder with no tracked file is listed as one entry. */
  async newFiles({ byFolder = false } = {}): Promise<string[]> {
    const grouping = byFolder ? ['--directory', '--no-empty-directory'] : [];
    return splitOnNul(await this.git(['ls-files', '-z', '--others', '--exclude-standard', ...grouping]));
  }

  /** Keeps ignored files, and keeps carried files whatever the branch's own ignore rules say. */
  async removeNewFiles(): Promise<void> {
    await this.git(['clean', '-ffdq', ...this.notes.carried.map((path) => `--exclude=${ruleFor(path)}`)]);
  }

  /** Returns false if somebody has deleted the folder or its `.git`, or if creating the worktree was interrupted. */
  isIntact(): boolean {
    return [join(this.path, '.git', 'HEAD'), this.siblingPath('index')].every((path) => existsSync(path));
  }

  /** Only this worktree's holder uses the index, so a lock on it was left by a process that was killed. */
  removeStaleLock(): Promise<void> {
    return rm(this.siblingPath('index.lock'), { force: true });
  }

  /** Records files that are not an agent's work, and makes git ignore them. */
  async noteIgnored(change: Partial<Pick<Notes, 'setup' | 'carried' | 'checkOutputs'>>): Promise<void> {
    await this.note(change);
    await writeFile(this.siblingPath('ignore'), `${await globalIgnoreRules(this.repository)}\n${this.#ignored()}`);
  }

  async note(change: Partial<Notes>): Promise<void> {
    this.notes = { ...this.notes, ...change };
    await mkdir(dirname(this.path), { recursive: true });
    await writeFileAtomic(this.siblingPath('json'), JSON.stringify(this.notes), { fsync: false });
  }

  async remove(): Promise<void> {
    const parts = [
      this.path,
      ...['index', 'index.lock', 'json', 'ignore', 'venv', SAVED_SETTINGS].map((extension) =>
        this.siblingPath(extension),
      ),
    ];
    await Promise.all(parts.map(removeTree));
  }

  git(args: readonly string[], options?: CommandOptions): Promise<string> {
    return git(args, this.#options(options));
  }

  tryGit(args: readonly string[], options?: CommandOptions): Promise<GitResult> {
    return tryGit(args, this.#options(options));
  }

  /** Runs git as the agent would, on the `.git` inside. */
  agentGit(args: readonly string[], options?: CommandOptions): Promise<GitResult> {
    return tryGit(args, { ...options, cwd: this.path, env: { GIT_DIR: join(this.path, '.git') } });
  }

  siblingPath(extension: string): string {
    return `${this.path}.${extension}`;
  }

  async #startEmpty(): Promise<void> {
    await this.remove();
    await mkdir(this.path, { recursive: true });
    this.notes = { ...this.notes, submodules: [] };
    await this.noteIgnored({ setup: null });
  }

  async #resetAgentGit(target: CheckoutTarget, tree: string): Promise<void> {
    const usersRules = await readFile(join(this.repository.gitDir, 'info', 'exclude'), 'utf8').catch(() => '');
    await resetPrivateGit(this.repository, this.path, target, `${usersRules}\n${this.#ignored()}`);
    if (tree === target.commit) await copyIndex(this.siblingPath('index'), join(this.path, '.git', 'index'));
    else await this.agentGit(['read-tree', target.commit]);
  }

  #ignored(): string {
    const { setup, carried, checkOutputs } = this.notes;
    const outputs = [...(setup?.outputs ?? []), ...carried, ...checkOutputs].map(ruleFor);
    return `${[...ALWAYS_IGNORED, ...outputs].join('\n')}\n`;
  }

  #options({ input, config }: CommandOptions = {}): GitOptions {
    return {
      cwd: this.path,
      input,
      env: { GIT_DIR: this.repository.gitDir, GIT_WORK_TREE: this.path, GIT_INDEX_FILE: this.siblingPath('index') },
      config: { ...OVERRIDES, 'core.excludesFile': this.siblingPath('ignore'), ...config },
    };
  }
}

/** An ignore rule that matches this path alone. */
function ruleFor(path: string): string {
  return `/${path.replace(/[\\*?[ ]/g, '\\$&')}`;
}

async function globalIgnoreRules(repository: Repository): Promise<string> {
  const { stdout } = await repository.tryGit(['config', '--path', 'core.excludesFile']);
  const { XDG_CONFIG_HOME, HOME = homedir() } = currentEnvironment();
  const defaultPath = join(XDG_CONFIG_HOME ?? join(HOME, '.config'), 'git', 'ignore');
  return readFile(stdout || defaultPath, 'utf8').catch(() => '');
}
