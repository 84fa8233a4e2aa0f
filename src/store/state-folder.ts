import { createHash, randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { hasCode, messageOf, UserError } from '../core/errors.js';

const folders = () => envPaths('swarm', { suffix: '' });

export function swarmHome(): string {
  return process.env.SWARM_HOME ? resolve(process.env.SWARM_HOME) : folders().data;
}

export function cacheFolder(): string {
  return folders().cache;
}

/** What Swarm keeps of one repository on this machine, readable by its owner only. */
export class StateFolder {
  readonly path: string;
  /** Signs what goes through Temporal. */
  readonly key: Buffer;
  /** Starts every workflow id. It comes from the key, so two clones never clash on a shared Temporal server. */
  readonly project: string;

  constructor(readonly repositoryRoot: string) {
    const name =
      basename(repositoryRoot)
        .replace(/[^\w.-]+/g, '-')
        .replace(/^[-.]+|-+$/g, '')
        .slice(0, 32) || 'project';
    this.path = join(swarmHome(), 'projects', `${name}-${shortHash(repositoryRoot, 10)}`);
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      this.key = ensureKey(this.file('key'));
    } catch (error) {
      throw new UserError(
        `Cannot use the state folder ${this.path}: ${messageOf(error)}. SWARM_HOME names another place for it.`,
      );
    }
    this.project = `${name}-${shortHash(this.key, 6)}`;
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

function shortHash(value: string | Buffer, length: number): string {
  return createHash('sha256').update(value).digest('hex').slice(0, length);
}

/** Linking makes the key appear whole, and lets only the first of two racing commands create it. */
function ensureKey(path: string): Buffer {
  if (!existsSync(path)) {
    const draft = `${path}.${process.pid}`;
    writeFileSync(draft, randomBytes(32).toString('hex'), { mode: 0o600, flush: true });
    try {
      linkSync(draft, path);
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error;
    } finally {
      rmSync(draft);
    }
  }
  return readFileSync(path);
}
