// Works out what `swarm apply` would bring into the checkout. It leaves the checkout alone.
import { list } from '../core/text.js';
import { conflictMessage } from '../git/apply.js';
import { belongsTo, isMerge, readCommits, runsOf, type Commit } from '../git/commits.js';
import { Committer } from '../git/committer.js';
import { join } from '../git/merge.js';
import { compareBranches, isUnapplied, type BranchPair } from '../git/sync/compare.js';
import { findEntanglement } from '../git/sync/entangled.js';
import { isSetAside, rebuild } from '../git/sync/rebuild.js';
import { replay, type Waiting } from '../git/sync/replay.js';
import { usersBranchOf, type Stores } from './branch-pair.js';
import { nameOwners, reverts, revisedBy } from './builds-on.js';
import type { TeamBranch } from './team-branch.js';

export interface Offer {
  /** The commits whose work comes in, oldest first. */
  commits: Commit[];
  /** The commit that holds that work. */
  tip: string;
  /** The commit to which the checkout moves, or the message with which the apply is refused. */
  outcome: { commit: string } | { blocked: string };
  /** The files in which Swarm merged or parted insertions. */
  merged: string[];
}

export interface OfferRequest {
  stores: Stores;
  branch: TeamBranch;
  head: BranchPair['source'];
  isPreview: boolean;
}

export async function offerEverything(request: OfferRequest): Promise<Offer> {
  const { branch, head } = request;
  const committer = committerFor(request);
  const { waiting, pair, comparison } = await readWaiting(request);
  let { tip } = waiting;
  // A merge would bring discarded commits into the history, and would conflict with the runs that were taken alone.
  const hasTakenTasks = comparison.commits.some(({ id, tasks }) => tasks.length > 0 && comparison.copies.has(id));
  if (comparison.dropped.size > 0 || hasTakenTasks) {
    const rebuilt = await rebuild(committer, pair, comparison, branch.rules);
    if (!rebuilt.fates.some(isSetAside)) tip = rebuilt.tip;
  }
  const into = head.branch ?? 'HEAD';
  const joined = await join(committer, head.commit, tip, `Merge branch '${branch.name}' into ${into}\n`);
  const commits = await readCommits(committer.repository, [tip, `^${head.commit}`], ['--no-merges']);
  const outcome = joined.commit === null ? { blocked: conflictMessage(branch.name, into, joined.obstacle) } : joined;
  return { commits, tip, outcome, merged: [] };
}

export async function offerOneRun(request: OfferRequest, run: string): Promise<Offer> {
  const { branch, head } = request;
  const into = head.branch ?? 'HEAD';
  const { waiting, pair } = await readWaiting(request);
  const commits = waiting.commits.filter((commit) => belongsTo(commit, run));
  const refused = (blocked: string): Offer => ({ commits, tip: waiting.tip, outcome: { blocked }, merged: [] });
  const conflictIn = (paths: string[]) =>
    refused(
      `Nothing was changed: run ${run} conflicts with ${into} in ${list(paths)}. ` +
        `To have the agents redo the work, run \`swarm retry ${run}\`.`,
    );

  const leftOut = branch.leftOut.filter(({ commit }) => belongsTo(commit, run));
  if (leftOut.length > 0) return conflictIn(leftOut.flatMap((fate) => (fate.what === 'conflicts' ? fate.paths : [])));
  if (pair.base === null) return refused(conflictMessage(branch.name, into, 'unrelated'));
  const obstacle = await obstacleTo(request.stores, waiting, run, pair.base);
  if (obstacle) return refused(`Nothing was changed: ${obstacle}`);

  const { tip, placed, conflicts, merged } = await replay(committerFor(request), waiting, commits, head.commit);
  const [conflict] = conflicts;
  return conflict ? conflictIn(conflict.paths) : { commits: placed, tip, outcome: { commit: tip }, merged };
}

/** Says why the run cannot be taken without other work, and what would help. */
async function obstacleTo(stores: Stores, waiting: Waiting, run: string, fork: string): Promise<string | null> {
  const own = waiting.commits.filter((commit) => belongsTo(commit, run));
  const others = waiting.commits.filter((commit) => !own.includes(commit));
  const everything = `\`swarm apply ${run}\``;
  const squashed = others.find((commit) => runsOf([commit]).includes(run));
  if (squashed) {
    return `commit ${squashed.id.slice(0, 7)} holds run ${run} together with other runs. Take them all with ${everything}.`;
  }
  if (own.length === 0) return null;

  const buildsOn = (needed: readonly Commit[], where = '') => {
    const [first] = runsOf(needed);
    const advice = first ? `Run \`swarm apply ${first} --only\` first, or take` : 'Take';
    return `run ${run} builds on ${nameOwners(needed)}${where}. ${advice} all the waiting work with ${everything}.`;
  };
  const revised = revisedBy(stores, run);
  const needed = others.filter(
    (other) => revised.some((each) => belongsTo(other, each)) || own.some((commit) => reverts(commit, other)),
  );
  if (needed.length > 0) return buildsOn(needed);
  const entanglement = await findEntanglement(stores.repository, waiting, own, fork);
  return entanglement && buildsOn(entanglement.needed, ` in ${list(entanglement.paths)}`);
}

/** The checkout may be on another branch than the one that the team branch follows, and may have taken work too. */
async function readWaiting({ stores, branch, head, isPreview }: OfferRequest) {
  const { repository } = stores;
  const tip = await branch.unappliedWork({ isPreview });
  const base = (await repository.mergeBase(head.commit, tip)) ?? null;
  const isFollowed = head.branch !== null && head.branch === usersBranchOf(stores, branch.name);
  const pair = { name: branch.name, tip, source: { branch: null, commit: head.commit }, base, earlierSources: [] };
  const comparison = await compareBranches(repository, pair);
  // For the followed branch, the sync has already decided what was taken.
  if (isFollowed) comparison.copies.clear();
  const commits = comparison.commits.filter(
    (commit) => isUnapplied(comparison, commit) && !isMerge(commit) && commit.dropped.length === 0,
  );
  return { waiting: { commits, tip, carrier: branch.rules.carrier }, pair, comparison };
}

function committerFor({ stores, branch, isPreview }: OfferRequest): Committer {
  return isPreview ? Committer.unsigned(stores.repository) : branch.committer;
}
