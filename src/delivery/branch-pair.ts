// Which of the user's branches a team branch follows.
import type { RunState } from '../core/run/state.js';
import { unique } from '../core/text.js';
import { branchRef, type Ref, type Repository } from '../git/repository.js';
import type { BranchPair } from '../git/sync/compare.js';
import { baseRef } from '../git/sync/past-tips.js';
import { ownerOfTeamBranch } from '../git/team-branch.js';
import type { RunRecords } from '../state/run-records.js';
import type { StateFolder } from '../state/state-folder.js';

export interface Stores {
  repository: Repository;
  state: StateFolder;
  records: RunRecords;
}

/** Null if no run has started from a branch, as with a detached HEAD. */
export function usersBranchOf({ records }: Stores, teamBranch: string): string | null {
  const isFromAnotherBranch = ({ context, source }: RunState) =>
    context.branch === teamBranch && source.branch !== teamBranch;
  return ownerOfTeamBranch(teamBranch) ?? records.all().find(isFromAnotherBranch)?.source.branch ?? null;
}

export interface Branches {
  team: Ref | undefined;
  /** The present commit of the user's branch. Undefined if the branch does not exist. */
  usersTip: string | undefined;
  base: string | null;
}

export async function readBranches(
  repository: Repository,
  name: string,
  usersBranch: string | null,
): Promise<Branches> {
  const names = [
    branchRef(name),
    ...(usersBranch === null ? [] : [branchRef(usersBranch), baseRef(name, usersBranch)]),
  ];
  const refs = await repository.refs(...names);
  const [team, users, base] = names.map((wanted) => refs.find((ref) => ref.name === wanted));
  return { team, usersTip: users?.commit, base: base?.commit ?? null };
}

export function pairOf({ records }: Stores, known: Pick<BranchPair, 'name' | 'tip' | 'source' | 'base'>): BranchPair {
  const { name, source, base } = known;
  if (base !== null || source.branch === null) return { ...known, earlierSources: [] };
  // A queued run has not brought its source into the team branch yet.
  const earlier = records
    .all()
    .filter((run) => run.context.branch === name && run.source.branch === source.branch && run.stage !== 'queued');
  return { ...known, earlierSources: unique(earlier.map((run) => run.source.commit)) };
}
