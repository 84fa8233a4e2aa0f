import { OLD_TIP_REFS } from '../core/ids.js';
import { TRAILER } from '../core/landing/commit-message.js';
import { clip } from '../core/text.js';
import { splitOnNul } from './command.js';
import { commitIds } from './commits.js';
import { cherryPick } from './merge.js';
import { REFLOG_MESSAGE } from './refs.js';
import { branchRef, type Repository } from './repository.js';

export interface CommitInfo {
  commit: string;
  subject: string;
  author: string;
  date: string;
  /** The run, task and agent are empty unless Swarm landed the commit. */
  run: string;
  task: string;
  agent: string;
}

/** Returns the commits that `git log` lists for these arguments. */
export async function listCommits(repository: Repository, args: readonly string[]): Promise<CommitInfo[]> {
  // Free text comes last, so that a separator inside it cannot shift the important fields.
  const format = ['%H', '%aI', ...[TRAILER.run, TRAILER.task, TRAILER.agent].map(trailer), '%an', '%s'].join('%x1f');
  const log = await repository.git([
    '--literal-pathspecs',
    'log',
    '-z',
    '--no-show-signature',
    `--format=${format}`,
    ...args,
  ]);
  return splitOnNul(log).map((line) => {
    const [commit = '', date = '', run = '', task = '', agent = '', author = '', subject = ''] = line.split('\x1f');
    return { commit, subject, author, date, run, task, agent };
  });
}

export type LandedCommit = Pick<CommitInfo, 'commit' | 'run' | 'task'>;

/** The commits that Swarm landed in a range such as `base..tip`, and has not dropped since. Newest first. */
export async function landedIn(repository: Repository, range: string): Promise<LandedCommit[]> {
  // A range can be the whole history, most of which is not Swarm's.
  const format = ['%H', ...[TRAILER.run, TRAILER.task, TRAILER.dropped].map(trailer)].join('%x1f');
  const filter = ['-i', '-F', `--grep=${TRAILER.run}`, `--grep=${TRAILER.dropped}`];
  const log = await repository.git(['log', '-z', '--no-show-signature', `--format=${format}`, ...filter, range, '--']);
  const entries = splitOnNul(log).map((entry) => entry.split('\x1f'));
  const dropped = new Set(entries.flatMap(([, , , ids = '']) => ids.split(',')));
  return entries.flatMap(([commit = '', run, task]) =>
    run && task && !dropped.has(commit) ? [{ commit, run, task }] : [],
  );
}

/** Returns the line and the last commit that changed it (null if uncommitted). Undefined if there is no such line. */
export async function blame(
  repository: Repository,
  path: string,
  line: number,
  revision?: string,
): Promise<{ text: string; commit: string | null } | undefined> {
  const args = ['blame', '--porcelain', '-L', `${line},${line}`, ...(revision ? [revision] : []), '--', path];
  const { exitCode, stdout } = await repository.tryGit(args);
  const [commit = ''] = stdout.split(' ', 1);
  return exitCode === 0
    ? { text: /^\t(.*)/m.exec(stdout)?.[1] ?? '', commit: /^0+$/.test(commit) ? null : commit }
    : undefined;
}

function trailer(key: string): string {
  return `%(trailers:key=${key},valueonly,separator=%x2C)`;
}

const MAX_COMMITS_SHOWN = 100;
const MAX_CHARACTERS_SHOWN = 60_000;

/** Formats commits for a reviewer: the patches, or the file lists and the first patches if they are long. */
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
  if (patches.length <= MAX_CHARACTERS_SHOWN) return patches;
  return clip(`${await show('--stat')}\n\n${patches}`, MAX_CHARACTERS_SHOWN);
}

/** The subjects of the latest commits that Swarm did not make. They show the repository's style. */
export async function usersSubjects(repository: Repository, commit: string): Promise<string[]> {
  const options = ['--max-count=8', '--no-merges', '--no-show-signature', '--format=%s'];
  const log = await repository.git(['log', ...options, '--invert-grep', `--grep=^${TRAILER.run}: `, commit, '--']);
  return log.split('\n').flatMap((subject) => clip(subject, 100) || []);
}

/** Whether somebody other than Swarm was the last to move the branch. */
export async function wasMovedOutsideSwarm(repository: Repository, branch: string): Promise<boolean> {
  const { stdout } = await repository.tryGit(['log', '--walk-reflogs', '-1', '--format=%gs', branchRef(branch), '--']);
  return stdout !== REFLOG_MESSAGE;
}

/**
 * Returns the landed commits that somebody has taken off the branch. A commit that was rebased or squashed counts as
 * present, and so does one that Swarm dropped because the user had taken it.
 */
export async function removedCommits(
  repository: Repository,
  branch: string,
  commits: readonly string[],
): Promise<string[]> {
  const tip = (await repository.existingBranch(branch)).commit;
  const outside = await commitIds(repository, [...commits, `^${tip}`], ['--not', `--glob=${OLD_TIP_REFS}`]);
  const removed = [];
  for (const commit of commits.filter((each) => outside.has(each))) {
    const [base = '', tipTree = ''] = (await repository.git(['rev-parse', `${commit}^`, `${tip}^{tree}`])).split('\n');
    const { tree, conflicts } = await cherryPick(repository, { base, commit }, tip);
    if (conflicts.length === 0 && tree !== tipTree) removed.push(commit);
  }
  return removed;
}
