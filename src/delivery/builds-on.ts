// Which runs build on each other by what they are, whatever their changes.
import { revertedIn } from '../core/landing/commit-message.js';
import { headline, list, unique } from '../core/text.js';
import { runsOf, type Commit } from '../git/commits.js';
import type { Stores } from './branch-pair.js';
import { recordOf } from './carry-rules.js';

/** The runs that `run` revises, directly or through other revisions. */
export function revisedBy(stores: Stores, run: string): string[] {
  const revised: string[] = [];
  let next = recordOf(stores, run)?.follows;
  while (next && next !== run && !revised.includes(next)) {
    revised.push(next);
    next = recordOf(stores, next)?.follows;
  }
  return revised;
}

/** Whether `commit` reverts `other`, according to its message. */
export function reverts(commit: Commit, other: Commit): boolean {
  const { commits, runs } = revertedIn(commit.message);
  return commit !== other && (commits.includes(other.id) || other.tasks.some(({ run }) => runs.includes(run)));
}

/** Names commits by their runs, and the user's own commits by their subjects. */
export function nameOwners(commits: readonly Commit[]): string {
  const own = commits.filter(({ tasks }) => tasks.length === 0);
  return list(
    unique([
      ...runsOf(commits).map((run) => `run ${run}`),
      ...own.map(({ id, message }) => `commit ${id.slice(0, 7)} "${headline(message, 50)}"`),
    ]),
  );
}
