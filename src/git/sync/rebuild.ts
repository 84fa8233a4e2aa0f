// Builds the user's commit plus the unapplied work of a team branch. It moves no ref.
import { UserError } from '../../core/errors.js';
import type { TaskId } from '../../core/landing/commit-message.js';
import { commitIds, holdsTask, isMerge, type Commit } from '../commits.js';
import type { Committer } from '../committer.js';
import { join, mergeCommits } from '../merge.js';
import type { Carrier } from './carrier.js';
import { isUnapplied, type BranchPair, type Comparison } from './compare.js';

/** What happened to a commit that is no longer on the team branch under its own id. */
export type Fate = { commit: Commit } & (
  | { what: 'removed' }
  | { what: 'taken'; as: string; isCurrent: boolean }
  | { what: 'moved'; to: string }
  | { what: 'conflicts'; paths: string[] }
  | { what: 'depends'; on: TaskId }
);

export interface Rebuilt {
  tip: string;
  fates: Fate[];
}

/** What the runs' records add to git's history. */
export interface CarryRules {
  dependenciesOf: (task: TaskId) => TaskId[];
  carrier: Carrier;
}

export function isSetAside(fate: Fate): boolean {
  return fate.what === 'conflicts' || fate.what === 'depends';
}

export function mergeMessage({ name, source }: BranchPair): string {
  return `Merge ${sourceName(source)} into ${name}\n`;
}

export function sourceName({ branch, commit }: BranchPair['source']): string {
  return branch ?? commit.slice(0, 7);
}

export async function rebuild(
  committer: Committer,
  pair: BranchPair,
  comparison: Comparison,
  { dependenciesOf, carrier }: CarryRules,
): Promise<Rebuilt> {
  const { kept, tip } = await keepWhatFits(committer, pair, comparison);
  const rebuilt: Rebuilt = { tip, fates: [] };
  for (const commit of comparison.commits.filter(({ id }) => !kept.has(id))) {
    const copy = comparison.copies.get(commit.id);
    if (copy) rebuilt.fates.push({ commit, what: 'taken', as: copy.id, isCurrent: copy.isCurrent });
    else if (comparison.removed.has(commit.id)) rebuilt.fates.push({ commit, what: 'removed' });
    else if (isUnapplied(comparison, commit)) {
      const setAside = rebuilt.fates.filter(isSetAside);
      const needed = setAside.length > 0 ? commit.tasks.flatMap(dependenciesOf) : [];
      const on = needed.find((task) => setAside.some((fate) => holdsTask(fate.commit, task)));
      if (on) rebuilt.fates.push({ commit, what: 'depends', on });
      else await carry(committer, carrier, pair, rebuilt, commit, absentBefore(commit, comparison, setAside));
    }
  }
  return rebuilt;
}

/** Commits keep their ids as far as possible: the longest start of the team branch that is still right is merged. */
async function keepWhatFits(
  committer: Committer,
  pair: BranchPair,
  comparison: Comparison,
): Promise<{ kept: Set<string>; tip: string }> {
  const byId = new Map(comparison.commits.map((commit) => [commit.id, commit]));
  const outdated = new Set<string>();
  const withWork = new Set<string>();
  for (const commit of comparison.commits) {
    const inherits = (group: Set<string>) => commit.parents.some((parent) => group.has(parent));
    if (!isUnapplied(comparison, commit) || commit.dropped.length > 0 || inherits(outdated)) outdated.add(commit.id);
    if (!isMerge(commit) || inherits(withWork)) withWork.add(commit.id);
  }

  for (let commit = byId.get(pair.tip); commit; commit = byId.get(commit.parents[0] ?? '')) {
    const isTip = commit.id === pair.tip;
    if (outdated.has(commit.id) || !(isTip || withWork.has(commit.id))) continue;
    const joined = await join(committer, commit.id, pair.source.commit, mergeMessage(pair));
    if (joined.commit === null) continue;
    const kept = isTip
      ? new Set(byId.keys())
      : await commitIds(committer.repository, [commit.id, `^${pair.source.commit}`]);
    return { kept, tip: joined.commit };
  }
  return { kept: new Set(), tip: pair.source.commit };
}

/** The tasks that landed before `commit`, and whose changes the rebuilt branch may lack. */
function absentBefore(commit: Commit, comparison: Comparison, setAside: readonly Fate[]): Commit[] {
  const isAbsent = (other: Commit) =>
    isUnapplied(comparison, other)
      ? setAside.some((fate) => fate.commit === other)
      : !comparison.copies.get(other.id)?.isCurrent;
  const earlier = comparison.commits.slice(0, comparison.commits.indexOf(commit));
  return earlier.filter((other) => other.tasks.length > 0 && isAbsent(other));
}

async function carry(
  committer: Committer,
  carrier: Carrier,
  pair: BranchPair,
  rebuilt: Rebuilt,
  commit: Commit,
  absent: readonly Commit[],
): Promise<void> {
  const change = await changeOf(committer, pair, commit);
  if (!change) return;
  const carried = await carrier.carry(committer, commit, { change, onto: rebuilt.tip, absent, guide: pair.tip });
  if (carried.what === 'conflicts') rebuilt.fates.push({ commit, what: 'conflicts', paths: carried.paths });
  else if (carried.what === 'empty') {
    rebuilt.fates.push({ commit, what: 'taken', as: pair.source.commit, isCurrent: true });
  } else {
    rebuilt.tip = carried.to;
    if (carried.to !== commit.id) rebuilt.fates.push({ commit, what: 'moved', to: carried.to });
  }
}

/** The change of a merge commit is what its author edited in addition to git's own merge. Usually there is none. */
async function changeOf(
  { repository }: Committer,
  pair: BranchPair,
  commit: Commit,
): Promise<{ base: string; commit: string } | null> {
  const [first, second, ...others] = commit.parents;
  if (first === undefined) {
    throw new UserError(
      `Your commits on ${sourceName(pair.source)} cannot be merged into ${pair.name}: they share no history. ` +
        'Start a new team branch with --branch NAME.',
    );
  }
  if (others.length > 0 || commit.dropped.length > 0) return null;
  if (second === undefined) return { base: first, commit: commit.id };
  const { tree, conflicts } = await mergeCommits(repository, first, second);
  if (conflicts.length > 0 || tree === (await repository.treeOf(commit.id))) return null;
  const base = await repository.commitTree(tree, [], "Git's own merge");
  return { base, commit: await repository.commitTree(`${commit.id}^{tree}`, [base], 'The edits of a merge') };
}
