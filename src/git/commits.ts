// Reads whole commits, for the code that compares and copies them.
import { droppedIn, tasksNamedIn, type TaskId } from '../core/landing/commit-message.js';
import { unique } from '../core/text.js';
import { asLines, splitOnNul } from './command.js';
import type { Repository } from './repository.js';

export interface Author {
  name: string;
  email: string;
  /** In git's raw format: seconds, and the time zone. */
  date: string;
}

export interface Commit {
  id: string;
  parents: string[];
  author: Author;
  /** Both times are in seconds. */
  authoredAt: number;
  committedAt: number;
  message: string;
  /** The tasks whose work the commit holds, according to its message. */
  tasks: TaskId[];
  /** The commits whose changes this merge took off a branch that may not be rewritten. */
  dropped: string[];
}

/** A revision that no longer exists is left out, because git prunes the commits of a rewritten history. */
const FROM_STDIN = ['--ignore-missing', '--stdin'];
const LOG = ['log', '-z', '--no-show-signature', '--no-notes', '--encoding=UTF-8', ...FROM_STDIN];

/** Returns the commits that `revisions` select, parents first. A revision that starts with `^` is excluded. */
export async function readCommits(
  repository: Repository,
  revisions: readonly string[],
  options: readonly string[] = [],
): Promise<Commit[]> {
  if (revisions.length === 0) return [];
  const format = `--format=${['%H', '%P', '%an', '%ae', '%ad', '%ct', '%B'].join('%n')}`;
  const log = await repository.git([...LOG, '--topo-order', '--reverse', '--date=raw', format, ...options, '--'], {
    input: asLines(revisions),
  });
  return splitOnNul(log).map((entry) => {
    const [id = '', parents = '', name = '', email = '', date = '', committedAt = '', ...lines] = entry.split('\n');
    const message = lines.join('\n');
    return {
      id,
      parents: parents.split(' ').filter(Boolean),
      author: { name, email, date },
      authoredAt: Number.parseInt(date),
      committedAt: Number(committedAt),
      message,
      tasks: tasksNamedIn(message),
      dropped: droppedIn(message),
    };
  });
}

/** Like `readCommits`, but returns only the ids. */
export async function commitIds(
  repository: Repository,
  revisions: readonly string[],
  options: readonly string[] = [],
): Promise<Set<string>> {
  if (revisions.length === 0) return new Set();
  const listed = await repository.git(['rev-list', ...FROM_STDIN, ...options, '--'], { input: asLines(revisions) });
  return new Set(listed.split('\n').filter(Boolean));
}

/** Returns the paths that each of these commits changes. */
export async function changedPaths(repository: Repository, ids: readonly string[]): Promise<Map<string, Set<string>>> {
  const paths = new Map(ids.map((id) => [id, new Set<string>()]));
  const args = ['diff-tree', '--stdin', '-r', '-z', '--root', '--name-only', '--no-renames'];
  let current: Set<string> | undefined;
  for (const field of splitOnNul(await repository.git(args, { input: asLines(ids) }))) {
    if (paths.has(field)) current = paths.get(field);
    else current?.add(field);
  }
  return paths;
}

export function excluding(revisions: readonly string[]): string[] {
  return revisions.map((revision) => `^${revision}`);
}

export function isMerge({ parents }: Commit): boolean {
  return parents.length > 1;
}

export function holdsTask({ tasks }: Commit, wanted: TaskId): boolean {
  return tasks.some(({ run, task }) => run === wanted.run && task === wanted.task);
}

/** The runs whose work these commits hold. */
export function runsOf(commits: readonly Commit[]): string[] {
  return unique(commits.flatMap(({ tasks }) => tasks.map(({ run }) => run)));
}

/** Whether the commit holds work of this run, and of no other. */
export function belongsTo({ tasks }: Commit, run: string): boolean {
  return tasks.length > 0 && tasks.every((task) => task.run === run);
}
