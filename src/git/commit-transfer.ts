// Carries commits between hosts by a git remote. Each has a ref named after it, so no host can overwrite another's.
import { UserError } from '../core/errors.js';
import type { RunContext } from '../core/run/context.js';
import { unique } from '../core/text.js';
import type { Repository } from './repository.js';

const LIMIT_MS = 10 * 60_000;
const QUIETLY = ['--quiet', '--no-recurse-submodules'];

export class CommitTransfer {
  readonly #folder: string;

  constructor(
    private readonly repository: Repository,
    private readonly remote: string,
    { project, run }: Pick<RunContext, 'project' | 'run'>,
  ) {
    this.#folder = `refs/swarm-transit/${project.replaceAll('.', '_')}/${run}`;
  }

  async send(...commits: (string | null)[]): Promise<void> {
    const refspecs = present(commits).map((commit) => `${commit}:${this.#folder}/${commit}`);
    if (refspecs.length > 0) await this.#git(['push', ...QUIETLY, '--no-follow-tags'], refspecs);
  }

  async fetch(...commits: (string | null)[]): Promise<void> {
    const missing = [];
    for (const commit of present(commits)) {
      // A fetch that was cut short can leave a commit without its files.
      const { exitCode } = await this.repository.tryGit([
        'rev-list',
        '--quiet',
        '--objects',
        commit,
        '--not',
        '--all',
        '--',
      ]);
      if (exitCode !== 0) missing.push(`${this.#folder}/${commit}`);
    }
    if (missing.length > 0) {
      await this.#git(['fetch', ...QUIETLY, '--no-tags', '--no-write-fetch-head', '--no-auto-maintenance'], missing);
    }
  }

  async clear(): Promise<void> {
    const refs = (await this.#git(['ls-remote', '--refs'], [`${this.#folder}/*`])).match(/(?<=\t).+/g) ?? [];
    if (refs.length > 0) await this.#git(['push', ...QUIETLY, '--delete'], refs);
  }

  #git(command: string[], refspecs: string[]): Promise<string> {
    return this.repository.git([...command, '--', this.remote, ...refspecs], { timeoutMs: LIMIT_MS });
  }
}

export async function requireRemote(repository: Repository, remote: string): Promise<void> {
  if ((await repository.tryGit(['remote', 'get-url', '--', remote])).exitCode === 0) return;
  throw new UserError(
    `Commits travel between hosts by a git remote, and this clone has none called "${remote}". Add it, or name another with "remote" in .doc/swarm.yaml.`,
  );
}

function present(commits: readonly (string | null)[]): string[] {
  return unique(commits.filter((commit) => commit !== null));
}
