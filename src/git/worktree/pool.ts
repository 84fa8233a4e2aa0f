import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { hasCode } from '../../core/errors.js';
import { unique } from '../../core/text.js';
import type { Repository } from '../repository.js';
import { Worktree } from './worktree.js';

/** Checks have their own worktrees, so that an ignored file left by an agent cannot make them pass. */
export type Purpose = 'work' | 'check' | 'read';

/** A pool of reusable worktrees. The owners are stored on disk, so a task finds its worktree after a restart. */
export class WorktreePool {
  /** The worktrees in `earlierFolder` stay with their owners and can be removed, but `claim` gives out no free one. */
  constructor(
    private readonly repository: Repository,
    private readonly folder: string,
    private readonly earlierFolder = folder,
  ) {}

  /** Returns the worktree that `owner` already has, or else the first free worktree. */
  claim(purpose: Purpose, owner: string): Worktree {
    const own = this.find(owner);
    if (own) return own;
    for (let number = 1; ; number++) {
      const worktree = this.tryToClaim(`${purpose}-${number}`, owner);
      if (worktree) return worktree;
    }
  }

  tryToClaim(name: string, owner: string): Worktree | undefined {
    try {
      writeFileSync(this.#ownerFile(name), owner, { flag: 'wx' });
      return this.#open(name);
    } catch (error) {
      if (hasCode(error, 'EEXIST')) return undefined;
      throw error;
    }
  }

  /** Returns undefined if the worktree at `path` is in use, or does not belong to this pool. */
  tryToClaimAt(path: string, owner: string): Worktree | undefined {
    const name = dirname(path) === this.folder ? basename(path) : path;
    return this.names().includes(name) ? this.tryToClaim(name, owner) : undefined;
  }

  find(owner: string): Worktree | undefined {
    const name = this.names().find((each) => this.ownerOf(each) === owner);
    return name === undefined ? undefined : this.#open(name);
  }

  /** Gives a claimed worktree to another owner. */
  transfer(worktree: Worktree, owner: string): void {
    writeFileSync(worktree.siblingPath('owner'), owner);
  }

  /** Frees the worktrees of all owners whose name starts with `prefix`. */
  freeAllOf(prefix: string): void {
    for (const name of this.names()) if (this.ownerOf(name)?.startsWith(prefix)) this.free(this.#open(name));
  }

  free(worktree: Worktree): void {
    rmSync(worktree.siblingPath('owner'), { force: true });
  }

  /** Claims a worktree for the duration of one call. */
  async borrow<T>(purpose: Exclude<Purpose, 'work'>, use: (worktree: Worktree) => Promise<T>): Promise<T> {
    const worktree = this.claim(purpose, crypto.randomUUID());
    try {
      return await use(worktree);
    } finally {
      this.free(worktree);
    }
  }

  /** Frees the worktrees that a killed service had borrowed. */
  freeBorrowed(): void {
    for (const name of this.names()) if (!basename(name).startsWith('work-')) this.free(this.#open(name));
  }

  /** The name of a worktree in the earlier folder is its whole path. */
  names(): string[] {
    const { folder, earlierFolder } = this;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const earlier = earlierFolder !== folder && existsSync(earlierFolder) ? namesIn(earlierFolder) : [];
    return [...namesIn(folder), ...earlier.map((name) => join(earlierFolder, name))];
  }

  ownerOf(name: string): string | null {
    try {
      return readFileSync(this.#ownerFile(name), 'utf8');
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return null;
      throw error;
    }
  }

  #ownerFile(name: string): string {
    return resolve(this.folder, `${name}.owner`);
  }

  #open(name: string): Worktree {
    return new Worktree(this.repository, resolve(this.folder, name));
  }
}

function namesIn(folder: string): string[] {
  return unique(readdirSync(folder).flatMap((entry) => /^(work|check|read)-\d+/.exec(entry)?.[0] ?? []));
}
