import { createHash, randomBytes } from 'node:crypto';
import { chmodSync, existsSync, linkSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join, relative, resolve } from 'node:path';
import envPaths from 'env-paths';
import { hasCode, messageOf, UserError } from '../core/errors.js';

const FORMAT = '1';

const folders = () => envPaths('swarm', { suffix: '' });

export function swarmHome(): string {
  return process.env.SWARM_HOME ? resolve(process.env.SWARM_HOME) : folders().data;
}

export function cacheFolder(): string {
  return folders().cache;
}

/** Swarm's data for one repository on this machine. Only the owner can read the folder. */
export class StateFolder {
  readonly path: string;
  /** The folder for new worktrees. It is outside `path` if that has a space, as it has on macOS. */
  readonly worktrees: string;
  /** The key that signs the payloads sent through Temporal. */
  readonly key: Buffer;
  /**
   * The prefix of every workflow id. It is derived from the key, so two clones never clash on a shared Temporal server.
   */
  readonly project: string;

  /** A worker has its own folder, but uses the key and name of the project that it has joined. */
  constructor(
    readonly repositoryRoot: string,
    joined?: { project: string; key: string },
  ) {
    this.path = statePath(repositoryRoot, joined ? 'workers' : 'projects');
    this.worktrees = worktreesPath(this.path);
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      if (statSync(this.path).mode & 0o077) chmodSync(this.path, 0o700);
      ensureFile(this.file('format'), () => FORMAT);
      this.key = joined ? Buffer.from(joined.key) : ensureFile(this.file('key'), () => randomBytes(32).toString('hex'));
    } catch (error) {
      throw new UserError(
        `Cannot use the state folder ${this.path}: ${messageOf(error)}. Set SWARM_HOME to use another folder.`,
      );
    }
    this.#requireReadable();
    this.project = joined?.project ?? `${safeName(repositoryRoot)}-${shortHash(this.key, 6)}`;
  }

  #requireReadable(): void {
    const format = this.read('format')?.trim() ?? '';
    if (Number(format) > Number(FORMAT)) {
      throw new UserError(`${this.path} was written by a newer Swarm, and has been left as it is. Upgrade Swarm.`);
    }
    const damaged = format !== FORMAT ? 'format' : /^[\da-f]{64}$/.test(this.key.toString()) ? null : 'key';
    if (damaged) {
      throw new UserError(`${this.file(damaged)} is damaged, and has been left as it is. ${recoveryAdvice(this.path)}`);
    }
  }

  file(...names: string[]): string {
    return join(this.path, ...names);
  }

  /** Null if it does not exist. */
  read(...names: string[]): string | null {
    try {
      return readFileSync(this.file(...names), 'utf8');
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'ENOTDIR')) return null;
      throw error;
    }
  }

  remove(...names: string[]): void {
    rmSync(this.file(...names), { recursive: true, force: true });
  }
}

/** The package caches of the programs in the sandbox. */
export function sandboxCaches({ path }: StateFolder): string {
  return join(cacheFolder(), 'sandbox', basename(path));
}

export function statePath(repositoryRoot: string, kind: 'projects' | 'workers' = 'projects'): string {
  return join(swarmHome(), kind, `${safeName(repositoryRoot)}-${shortHash(repositoryRoot, 10)}`);
}

/** A space in a checkout's path breaks many Makefiles and scripts. A folder that the user has chosen is respected. */
function worktreesPath(state: string): string {
  const elsewhere = join(homedir(), '.local', 'share', 'swarm', relative(swarmHome(), state));
  const isBetter = !process.env.SWARM_HOME && /\s/.test(state) && !/\s/.test(elsewhere);
  return join(isBetter ? elsewhere : state, 'worktrees');
}

function safeName(repositoryRoot: string): string {
  const name = basename(repositoryRoot)
    .replace(/[^\w.-]+/g, '-')
    .replace(/^[-.]+|-+$/g, '');
  return name.slice(0, 32) || 'project';
}

export function recoveryAdvice(path: string): string {
  return `Restore it, or move ${path} away to start again. Landed work and the work under refs/swarm/ stay in the repository.`;
}

export function shortHash(value: string | Buffer, length: number): string {
  return createHash('sha256').update(value).digest('hex').slice(0, length);
}

/** A hard link makes the file appear atomically, and lets only the first of two racing commands create it. */
export function ensureFile(path: string, content: () => string): Buffer {
  if (!existsSync(path)) {
    const tempFile = `${path}.${process.pid}`;
    writeFileSync(tempFile, content(), { mode: 0o600, flush: true });
    try {
      linkSync(tempFile, path);
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error;
    } finally {
      rmSync(tempFile);
    }
  }
  return readFileSync(path);
}
