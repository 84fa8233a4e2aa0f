// Reads from git what the user has done with the tasks that landed on one team branch.
import { setAsideRef } from '../core/ids.js';
import { TRAILER, type TaskId } from '../core/landing/commit-message.js';
import type { TaskDelivery } from '../core/run/delivery.js';
import { commitIds, excluding, isMerge, readCommits, type Commit } from '../git/commits.js';
import type { Repository } from '../git/repository.js';
import { compareBranches, isUnapplied, type BranchPair, type Comparison } from '../git/sync/compare.js';
import { findCopies } from '../git/sync/copies.js';
import { Reverts } from './reverts.js';

export interface LandedTask extends TaskId {
  pass: number;
  /** The commit in the run's record. */
  commit: string;
  earlier: TaskDelivery | undefined;
}

/** `since` is in seconds. No commit before that time can hold one of the tasks. */
export async function deliveriesOf(
  repository: Repository,
  pair: BranchPair,
  tasks: readonly LandedTask[],
  since: number,
): Promise<Map<LandedTask, TaskDelivery>> {
  const usersTip = pair.source.commit;
  const recent = `--max-age=${since}`;
  const marks = [TRAILER.run, TRAILER.dropped, 'This reverts commit'].map((text) => `--grep=${text}`);
  const [marked, comparison, refs] = await Promise.all([
    readCommits(repository, [usersTip], [recent, '-F', ...marks]),
    compareBranches(repository, pair),
    repository.refs('refs/swarm/*/*+set-aside'),
  ]);
  const dropped = new Set(marked.flatMap((commit) => commit.dropped));
  const applied = marked.filter(({ id }) => !dropped.has(id));
  const isSquashed = tasks.some(({ earlier }) => earlier?.takenAs);
  const evidence: Evidence = {
    comparison,
    onUsersBranch: byTask(applied),
    onTeamBranch: byTask(comparison.commits.filter(({ id }) => !comparison.dropped.has(id))),
    usersCommits: isSquashed ? await commitIds(repository, [usersTip], [recent]) : new Set(),
    setAside: new Map(refs.map(({ name, commit }) => [name, commit])),
  };

  const deliveries = new Map(tasks.map((task) => [task, deliveryOf(task, evidence)]));
  await findSquashed(repository, deliveries, usersTip, recent);
  const unapplied = comparison.commits.filter((commit) => isUnapplied(comparison, commit));
  const reverts = await Reverts.among(repository, [...applied, ...unapplied]);
  for (const [task, delivery] of deliveries) {
    const ids = [task.commit, delivery.commit, ...(delivery.takenAs ? [delivery.takenAs] : [])];
    const isOnABranch = delivery.status === 'applied' || delivery.status === 'pending';
    if (isOnABranch && reverts.include(ids, [task.run])) delivery.status = 'reverted';
  }
  return deliveries;
}

interface Evidence {
  comparison: Comparison;
  onUsersBranch: Map<string, Commit>;
  onTeamBranch: Map<string, Commit>;
  usersCommits: Set<string>;
  /** The commits of the tasks that were set aside, by ref. */
  setAside: Map<string, string>;
}

function deliveryOf(task: LandedTask, evidence: Evidence): TaskDelivery {
  const { comparison, usersCommits, setAside } = evidence;
  const { earlier } = task;
  const [users, team] = [evidence.onUsersBranch.get(keyOf(task)), evidence.onTeamBranch.get(keyOf(task))];
  const commit = team?.id ?? earlier?.commit ?? task.commit;
  if (users && isLanded(users)) return { status: 'applied', commit: users.id };
  if (users) return { status: 'applied', commit, takenAs: users.id };
  if (team && isUnapplied(comparison, team)) return { status: 'pending', commit };

  const copy = comparison.copies.get(commit);
  if (copy?.isCurrent) return { status: 'applied', commit, takenAs: copy.id };
  if (earlier?.takenAs && usersCommits.has(earlier.takenAs)) {
    return { status: 'applied', commit, takenAs: earlier.takenAs };
  }
  const ref = setAsideRef(task.run, task.task, task.pass);
  const keptCommit = setAside.get(ref);
  if (keptCommit) return { status: 'set_aside', commit: keptCommit, ref };
  return { status: 'discarded', commit, searchedUpTo: earlier?.searchedUpTo };
}

/** A task that is on neither branch may have been squashed into a commit whose message does not name it. */
async function findSquashed(
  repository: Repository,
  deliveries: Map<LandedTask, TaskDelivery>,
  usersTip: string,
  recent: string,
): Promise<void> {
  const missing = [...deliveries.values()].filter(
    ({ status, searchedUpTo }) => status === 'discarded' && searchedUpTo !== usersTip,
  );
  for (const searched of new Set(missing.map(({ searchedUpTo }) => searchedUpTo))) {
    const group = missing.filter(({ searchedUpTo }) => searchedUpTo === searched);
    const ids = group.map(({ commit }) => commit);
    const [originals, candidates] = await Promise.all([
      readCommits(repository, ids, ['--no-walk=unsorted']),
      readCommits(repository, [usersTip, ...excluding(searched ? [searched] : [])], [recent]),
    ]);
    // If another task made the same change, then the user has that task and not this one.
    const own = candidates.filter((commit) => !isMerge(commit) && !isLanded(commit));
    const copies = await findCopies(
      repository,
      originals.toSorted((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id)),
      own.map((commit) => ({ ...commit, isCurrent: true })),
    );
    for (const delivery of group) {
      const takenAs = copies.get(delivery.commit)?.id;
      const found = takenAs ? { status: 'applied', takenAs, searchedUpTo: undefined } : { searchedUpTo: usersTip };
      Object.assign(delivery, found);
    }
  }
}

/** Whether the commit is a task's own commit or a plain copy of it, as opposed to a squash. */
function isLanded({ tasks, message }: Commit): boolean {
  return tasks.length === 1 && message.includes(`\n${TRAILER.run}: `);
}

function byTask(commits: readonly Commit[]): Map<string, Commit> {
  return new Map(commits.flatMap((commit) => commit.tasks.map((task) => [keyOf(task), commit] as const)));
}

function keyOf({ run, task }: TaskId): string {
  return `${run} ${task}`;
}
