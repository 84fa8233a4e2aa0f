// Takes a run's unapplied commits off a team branch.
import { ConflictError } from '../core/errors.js';
import { discardedRef, OLD_TIP_REFS } from '../core/ids.js';
import { hasEnded, type RunState } from '../core/run/state.js';
import { count, list, unique } from '../core/text.js';
import { belongsTo, isMerge, runsOf, type Commit } from '../git/commits.js';
import { compareBranches, isUnapplied, mayRewrite } from '../git/sync/compare.js';
import { commitThatDrops, keptApart } from '../git/sync/dropping.js';
import { rebuild, type Fate } from '../git/sync/rebuild.js';
import { moveBranch, ownerOfTeamBranch, requireNotCheckedOut } from '../git/team-branch.js';
import { RunLog } from '../state/run-log.js';
import { readBranches, usersBranchOf, type Stores } from './branch-pair.js';
import { nameOwners, reverts, revisedBy } from './builds-on.js';
import { recordOf } from './carry-rules.js';
import { refreshDeliveries } from './refresh.js';
import type { TeamBranch } from './team-branch.js';

export interface Discarded {
  run: string;
  branch: string;
  /** How many commits were taken off; 0 if the run was already discarded. */
  commits: number;
  /** Its newest commits are the run's work. */
  ref: string;
}

/** The branch and the refs change in one compare-and-swap, which is planned again if other work lands first. */
export async function discardRun(stores: Stores, branch: TeamBranch, record: RunState): Promise<Discarded> {
  const { repository, records, state } = stores;
  const { name, committer, rules } = branch;
  const { run } = record.context;
  const ref = discardedRef(run);
  for (;;) {
    const found = await readWaiting(stores, branch, record);
    const own = found?.commits.filter((commit) => belongsTo(commit, run)) ?? [];
    if (found) refuseIfNeeded(stores, run, own, found.commits);
    if (!found || own.length === 0) return { run, branch: name, commits: await alreadyDiscarded(stores, run), ref };

    const { pair, comparison, commits, usersCommit } = found;
    const dropped = new Set([...comparison.dropped, ...own.map(({ id }) => id)]);
    const rebuilt = await rebuild(committer, pair, { ...comparison, copies: new Map(), dropped }, rules);
    refuseIfBroken(stores, run, rebuilt.fates);
    const isRewritten = found.isDefault || wasDefaultOfARun(stores, name);
    const tip = isRewritten ? rebuilt.tip : await commitThatDrops(committer, pair.tip, rebuilt.tip, own, run);
    const waiting = { commits, tip: pair.tip, carrier: rules.carrier };
    const updates = [
      { ref, to: await keptApart(committer, waiting, own, [usersCommit, rebuilt.tip]) },
      { ref: `${OLD_TIP_REFS}/${pair.tip.slice(0, 12)}`, to: pair.tip },
      ...(isRewritten ? rules.carrier.refUpdates(rebuilt.fates) : []),
    ];
    if (!(await moveBranch(repository, name, pair.tip, tip, { updates }))) continue;

    new RunLog(state, run).step('run', `discarded ${count(own.length, 'commit')} from ${name}; the work is on ${ref}`);
    await refreshDeliveries(
      stores,
      records.all().filter(({ context }) => context.branch === name),
    );
    return { run, branch: name, commits: own.length, ref };
  }
}

/** Whether `swarm discard` took work of this run away, and the user has not taken it back. */
export async function isDiscarded({ repository, records }: Stores, run: string): Promise<boolean> {
  const tasks = Object.values(records.delivery(run)?.tasks ?? {});
  return (
    tasks.some(({ status }) => status === 'discarded') && (await repository.commitOf(discardedRef(run))) !== undefined
  );
}

async function readWaiting(stores: Stores, branch: TeamBranch, record: RunState) {
  const { repository } = stores;
  const { name } = branch;
  const existing = await repository.branch(name);
  if (!existing) return undefined;
  requireNotCheckedOut(name, existing);
  await branch.unappliedWork();
  const { team = existing, usersTip } = await readBranches(repository, name, usersBranchOf(stores, name));
  const isDefault = usersTip !== undefined && ownerOfTeamBranch(name) !== undefined;
  const usersCommit = usersTip ?? (await repository.head()).commit;
  const fork = (await repository.mergeBase(usersCommit, team.commit)) ?? record.source.commit;
  const pairWith = (commit: string) => ({
    name,
    tip: team.commit,
    source: { branch: null, commit },
    base: fork,
    earlierSources: [],
  });
  const comparison = await compareBranches(repository, pairWith(usersCommit));
  const commits = comparison.commits.filter((commit) => isUnapplied(comparison, commit) && !isMerge(commit));
  // The user's new commits stay out of this, so that a conflict with them cannot cost another run its place.
  return { pair: pairWith(fork), comparison, commits, usersCommit, isDefault };
}

/** The user's branch may be gone, or their HEAD was detached. */
function wasDefaultOfARun({ records }: Stores, name: string): boolean {
  return records
    .all()
    .some(({ context, source }) => context.branch === name && source.branch !== name && mayRewrite({ name, source }));
}

async function alreadyDiscarded(stores: Stores, run: string): Promise<0> {
  if (await isDiscarded(stores, run)) return 0;
  const { delivery, context } = stores.records.read(run);
  const advice = delivery === 'applied' ? ` Your branch has its work. To undo that, run \`swarm revert ${run}\`.` : '';
  throw new ConflictError(
    `Run ${run} has no unapplied work on ${context.branch}, so there is nothing to discard.${advice}`,
  );
}

function refuseIfNeeded(stores: Stores, run: string, own: readonly Commit[], waiting: readonly Commit[]): void {
  const others = waiting.filter((commit) => !own.includes(commit));
  const squashed = others.find((commit) => runsOf([commit]).includes(run));
  if (squashed) {
    throw new ConflictError(
      `Nothing was changed: commit ${squashed.id.slice(0, 7)} holds run ${run} together with other runs.`,
    );
  }
  if (own.length === 0) return;
  const live = stores.records.all().flatMap((other) => (hasEnded(other) ? [] : other.context.run));
  const revisions = unique([...runsOf(others), ...live]).filter((other) => revisedBy(stores, other).includes(run));
  const [latest] = revisions.slice(-1);
  if (latest) throw refusal(stores, run, list(revisions.map((each) => `run ${each}`)), latest);
  const undoing = others.filter((other) => own.some((commit) => reverts(other, commit)));
  if (undoing.length > 0) throw refusal(stores, run, nameOwners(undoing), runsOf(undoing).at(-1));
}

/** Every other commit must still apply, and must still change something. */
function refuseIfBroken(stores: Stores, run: string, fates: readonly Fate[]): void {
  const broken = fates.filter(({ what }) => what !== 'moved').map(({ commit }) => commit);
  if (broken.length === 0) return;
  const paths = unique(fates.flatMap((fate) => (fate.what === 'conflicts' ? fate.paths : [])));
  throw refusal(stores, run, nameOwners(broken), runsOf(broken).at(-1), paths);
}

function refusal(stores: Stores, run: string, owners: string, latest?: string, paths: string[] = []): ConflictError {
  const record = latest === undefined ? undefined : recordOf(stores, latest);
  const cancel =
    record && !hasEnded(record) ? `\`swarm cancel ${record.context.run}\` and, if it has landed work, ` : '';
  const advice = record
    ? `Run ${cancel}\`swarm discard ${record.context.run}\` first.`
    : 'Take that work off the branch first.';
  const where = paths.length > 0 ? ` in ${list(paths)}` : '';
  return new ConflictError(`Nothing was changed: the work of ${owners} builds on run ${run}${where}. ${advice}`);
}
