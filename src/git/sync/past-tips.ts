// Where the user's branch has been. A commit that it had, and has no longer, was removed by the user.
import { createHash } from 'node:crypto';
import { unique } from '../../core/text.js';
import { branchRef, type Repository } from '../repository.js';

const MAX_ENTRIES = 5000;

/**
 * This ref points to the newest commit of the user's branch that the team branch contains. Unlike a reflog, it does not
 * expire, and it is not deleted with the user's branch.
 */
export function baseRef(teamBranch: string, usersBranch: string): string {
  return `refs/swarm-base/${createHash('sha256').update(`${teamBranch} ${usersBranch}`).digest('hex').slice(0, 16)}`;
}

/** The commits at which the reflogs have seen the branch. */
export async function pastTips(repository: Repository, branch: string): Promise<string[]> {
  const [own, head] = await Promise.all([reflog(repository, branchRef(branch)), reflog(repository, 'HEAD')]);
  return unique([...own, ...entriesOn(branch, head)].map(({ commit }) => commit));
}

interface ReflogEntry {
  commit: string;
  action: string;
}

/** Oldest first. */
async function reflog(repository: Repository, ref: string): Promise<ReflogEntry[]> {
  const options = ['--walk-reflogs', `--max-count=${MAX_ENTRIES}`, '--no-show-signature', '--format=%H %gs'];
  const { stdout } = await repository.tryGit(['log', ...options, ref, '--']);
  const entries = [...stdout.matchAll(/^(\w+) (.*)$/gm)];
  return entries.map(([, commit = '', action = '']) => ({ commit, action })).reverse();
}

/**
 * Deleting a branch deletes its reflog, but HEAD's reflog still has the times when the branch was checked out. A rebase
 * moves HEAD without the branch, and may end on another branch.
 */
function entriesOn(branch: string, entries: readonly ReflogEntry[]): ReflogEntry[] {
  const found: ReflogEntry[][] = [];
  let sinceSwitch: ReflogEntry[] = [];
  for (const entry of entries) {
    const [, from] = /^checkout: moving from (\S+) to /.exec(entry.action) ?? [];
    if (from === branch) found.push(sinceSwitch);
    if (from !== undefined || /^[^:]*\((start|finish|abort)\): /.test(entry.action)) sinceSwitch = [];
    sinceSwitch.push(entry);
  }
  return found.flat();
}
