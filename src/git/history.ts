import { TRAILER } from '../core/commit-message.js';
import { clip } from '../core/text.js';
import { records } from './command.js';
import type { Repository } from './repository.js';

export interface LandedCommit {
  commit: string;
  run: string;
  task: string;
}

/** The commits that Swarm landed in a range such as `base..tip`, newest first. */
export async function landedIn(repository: Repository, range: string): Promise<LandedCommit[]> {
  const trailer = (key: string) => `%(trailers:key=${key},valueonly,separator=%x2C)`;
  const format = `--format=%H ${trailer(TRAILER.run)} ${trailer(TRAILER.task)}`;
  const log = await repository.git(['log', '-z', '--no-show-signature', format, range, '--']);
  return records(log).flatMap((line) => {
    const [commit, run, task] = line.split(' ');
    return commit && run && task ? [{ commit, run, task }] : [];
  });
}

const MAX_COMMITS_SHOWN = 100;
const MAX_CHARACTERS_SHOWN = 60_000;

/** Commits as text for a reviewer that has no shell: their patches, or only their files if the patches are long. */
export async function showCommits(repository: Repository, commits: readonly string[]): Promise<string> {
  if (commits.length === 0) return '';
  const show = (detail: string) =>
    repository.git([
      'show',
      detail,
      '--format=commit %h: %s',
      '--no-color',
      '--no-ext-diff',
      '--no-show-signature',
      ...commits.slice(-MAX_COMMITS_SHOWN),
      '--',
    ]);
  const patches = await show('--patch');
  return patches.length <= MAX_CHARACTERS_SHOWN ? patches : clip(await show('--stat'), MAX_CHARACTERS_SHOWN);
}
