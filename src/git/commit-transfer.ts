// Transfers commits between hosts through a git remote. Each commit gets a ref named after its hash, so no host can
// overwrite another host's ref.
import { UserError } from '../core/errors.js';
import type { RunContext } from '../core/run/context.js';
import { unique } from '../core/text.js';
import type { Repository } from './repository.js';

const TIMEOUT_MS = 10 * 60_000;
const QUIET_FLAGS = ['--quiet', '--no-recurse-submodules'];

export class CommitTransfer {
  readonly #refPrefix: string;

  constructor(
    private readonly repository: Repository,
    private readonly remote: string,
    { project, run }: Pick<RunContext, 'project' | 'run'>,
  ) {
    this.#refPrefix = `refs/swarm-transit/${project.replaceAll('.', '_')}/${run}`;
  }

  async send(...commits: (string | null)[]): Promise<void> {
    const refspecs = present(commits).map((commit) => `${commit}:${this.#refPrefix}/${commit}`);
    if (refspecs.length > 0) await this.#git(['push', ...QUIET_FLAGS, '--no-follow-tags'], refspecs);
  }

  async fetch(...commits: (string | null)[]): Promise<void> {
    const missing = [];
    for (const commit of present(commits)) {
      // An interrupted fetch can leave a commit without its files.
      const { exitCode } = await this.repository.tryGit([
        'rev-list',
        '--quiet',
        '--objects',
        commit,
        '--not',
        '--all',
        '--',
      ]);
      if (exitCode !== 0) missing.push(`${this.#refPrefix}/${commit}`);
    }
    if (missing.length > 0) {
      await this.#git(
        ['fetch', ...QUIET_FLAGS, '--no-tags', '--no-write-fetch-head', '--no-auto-maintenance'],
        missing,
      );
    }
  }

  async clear(): Promise<void> {
    const refs = (await this.#git(['ls-remote', '--refs'], [`${this.#refPrefix}/*`])).match(/(?<=\t).+/g) ?? [];
    if (refs.length > 0) await this.#git(['push', ...QUIET_FLAGS, '--delete'], refs);
  }

  #git(command: string[], refspecs: string[]): Promise<string> {
    return this.repository.git([...command, '--', this.remote, ...refspecs], { timeoutMs: TIMEOUT_MS });
  }
}

export async function requireRemote(repository: Repository, remote: string): Promise<void> {
  if ((await repository.tryGit(['remote', 'get-url', '--', remote])).exitCode === 0) return;
  throw new UserError(
    `Hosts exchange commits through a git remote, and this clone has none called "${remote}". Add it, or name another with "remote" in .doc/swarm.yaml.`,
  );
}

function present(commits: readonly (string | null)[]): string[] {
  return unique(commits.filter((commit) => commit !== null));
}
