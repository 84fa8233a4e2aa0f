// Works out which commits of a team branch the user has not taken yet.
import { OLD_TIP_REFS } from '../../core/ids.js';
import type { RunState } from '../../core/run/state.js';
import { commitIds, excluding, isMerge, readCommits, type Commit } from '../commits.js';
import type { Repository } from '../repository.js';
import { defaultTeamBranch } from '../team-branch.js';
import { findCopies, hasAllChanges, type UsersCommit } from './copies.js';
import { pastTips } from './past-tips.js';

/** A team branch and the user's branch that it follows. */
export interface BranchPair {
  name: string;
  tip: string;
  source: RunState['source'];
  /** The commit of the user's branch at the last comparison. Null for a team branch of an earlier release. */
  base: string | null;
  /** If there is no `base`: the commits of the user's branch from which earlier runs started. */
  earlierSources: string[];
}

export interface Comparison {
  /** The commits that are on the team branch and not on the user's branch, parents first. */
  commits: Commit[];
  /** The commits that the user's branch had, and that the user removed from it. */
  removed: Set<string>;
  /** The commits that the user took under another id. */
  copies: Map<string, Pick<UsersCommit, 'id' | 'isCurrent'>>;
  /** The commits whose changes an earlier merge has already taken off a named branch. */
  dropped: Set<string>;
}

/** Swarm rewrites only the branch that it named itself. */
export function mayRewrite({ name, source }: Pick<BranchPair, 'name' | 'source'>): boolean {
  return name === defaultTeamBranch(source);
}

/** Whether the commit is work that waits for the user. */
export function isUnapplied({ removed, copies, dropped }: Comparison, { id }: Commit): boolean {
  return !removed.has(id) && !copies.has(id) && !dropped.has(id);
}

export async function compareBranches(repository: Repository, pair: BranchPair): Promise<Comparison> {
  const { tip, source, base, earlierSources } = pair;
  const bases = base === null ? earlierSources : [base];
  const commits = tip === source.commit ? [] : await readCommits(repository, [tip, `^${source.commit}`]);
  const dropped = new Set(commits.flatMap((commit) => commit.dropped));
  const comparison: Comparison = { commits, dropped, removed: new Set(), copies: new Map() };
  if (commits.length === 0) return comparison;

  const tips = source.branch === null ? [] : await pastTips(repository, source.branch);
  const outside = (revisions: string[]) => commitIds(repository, [tip, ...excluding([source.commit, ...revisions])]);
  const [notInBases, notInTips] = await Promise.all([outside(bases), outside(tips)]);
  // People move a commit to a branch of its own with `git branch NAME; git reset`. That commit must stay on NAME.
  const reflogDecides = ({ id, tasks }: Commit) => !dropped.has(id) && (mayRewrite(pair) || tasks.length > 0);
  for (const commit of commits) {
    const wasOnUsersBranch = !notInBases.has(commit.id) || (reflogDecides(commit) && !notInTips.has(commit.id));
    if (wasOnUsersBranch) comparison.removed.add(commit.id);
  }

  const originals = commits.filter((commit) => !isMerge(commit) && isUnapplied(comparison, commit));
  if (originals.length === 0) return comparison;
  const candidates = await usersNewCommits(repository, pair, tips, originals);
  comparison.copies = await findCopies(repository, originals, candidates);
  // The user may have taken the work file by file, in several commits.
  const rest = originals.filter((commit) => isUnapplied(comparison, commit));
  if (rest.length > 0 && candidates.length > 0 && (await hasAllChanges(repository, source.commit, tip))) {
    for (const { id } of rest) comparison.copies.set(id, { id: source.commit, isCurrent: true });
  }
  return comparison;
}

/** The user's commits that no earlier comparison has seen, including those that the user has removed again. */
async function usersNewCommits(
  repository: Repository,
  { source, base }: BranchPair,
  tips: readonly string[],
  originals: readonly Commit[],
): Promise<UsersCommit[]> {
  const [oldest] = originals;
  const seen = [...(base === null ? [] : [base]), ...(oldest?.parents ?? [])];
  const since = originals.reduce((earliest, { authoredAt }) => Math.min(earliest, authoredAt), Infinity);
  const [current, removed] = await Promise.all([
    readCommits(repository, [source.commit, ...excluding(seen)], ['--no-merges']),
    readCommits(
      repository,
      [...tips, ...excluding([source.commit, ...seen])],
      ['--no-merges', `--max-age=${since}`, '--not', `--glob=${OLD_TIP_REFS}`],
    ),
  ]);
  const isOriginal = new Set(originals.map(({ id }) => id));
  return [
    ...current.map((commit) => ({ ...commit, isCurrent: true })),
    ...removed.filter(({ id }) => !isOriginal.has(id)).map((commit) => ({ ...commit, isCurrent: false })),
  ];
}
