import { workName, workRef } from '../../core/ids.js';
import type { TaskBrief } from '../../core/task/task.js';
import { findLostUpdates, type LostUpdate } from '../lost-updates.js';
import { cherryPick } from '../merge.js';
import { branchRef, missingBranch, type Repository } from '../repository.js';
import type { CheckoutTarget } from './private-git.js';

/** Checks compare with the user's branches, and build tools derive version numbers from tags. */
const USERS_REFS = ['refs/heads/', 'refs/remotes/', 'refs/tags/'];

export interface StartingPoint {
  target: CheckoutTarget;
  /** The work saved so far, reapplied to the branch's tip; null if there is none. */
  earlierWork: { tree: string; conflicts: string[] } | null;
  /** Where the work so far and the branch replaced the same text, and git saw no conflict. */
  lostUpdates: LostUpdate[];
  /** The commit with the work of the pass before `swarm retry`. */
  failedWork: string | null;
}

/** Where a task's next turn starts. */
export async function startingPoint(
  repository: Repository,
  { context, task, candidate, earlierFailure }: TaskBrief,
  /** The commit to start from. The default is the tip of the team branch, which another host does not have. */
  from?: string,
): Promise<StartingPoint> {
  const names = [
    branchRef(context.branch),
    workRef(context.run, workName({ task, candidate }), context.pass),
    earlierFailure?.ref ?? undefined,
  ];
  const refs = await repository.refs(...USERS_REFS, ...names.filter((name) => name !== undefined));
  const [tip, saved, failed] = names.map((name) => refs.find((ref) => ref.name === name));
  const commit = from ?? (tip ?? missingBranch(context.branch)).commit;
  const change = saved && { base: saved.parent, commit: saved.commit };
  const earlierWork = change ? await cherryPick(repository, change, commit) : null;
  const isOptimistic = context.leases === 'optimistic';
  return {
    target: {
      branch: context.branch,
      commit,
      refs: refs.filter(({ name }) => USERS_REFS.some((prefix) => name.startsWith(prefix))),
    },
    earlierWork,
    lostUpdates: change && isOptimistic ? await findLostUpdates(repository, change, commit) : [],
    failedWork: failed?.commit ?? null,
  };
}

export async function checkoutTargetAt(
  repository: Repository,
  branch: string,
  commit: string,
): Promise<CheckoutTarget> {
  return { branch, commit, refs: await repository.refs(...USERS_REFS) };
}
