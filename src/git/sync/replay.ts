// Copies some of a team branch's commits, in any order. It moves no ref.
import { unique } from '../../core/text.js';
import type { Commit } from '../commits.js';
import type { Committer } from '../committer.js';
import type { Carrier } from './carrier.js';

/** The commits of a team branch that the user lacks, oldest first and with no merges, and the means to copy them. */
export interface Waiting {
  commits: readonly Commit[];
  tip: string;
  carrier: Carrier;
}

export interface Replayed {
  tip: string;
  placed: Commit[];
  conflicts: { commit: Commit; paths: string[] }[];
  /** The files that git alone could not merge. */
  merged: string[];
}

/** A commit that conflicts, or that changes nothing there, is left out. */
export async function replay(
  committer: Committer,
  waiting: Waiting,
  chosen: readonly Commit[],
  onto: string,
): Promise<Replayed> {
  const result: Replayed = { tip: onto, placed: [], conflicts: [], merged: [] };
  for (const commit of chosen) {
    const earlier = waiting.commits.slice(0, waiting.commits.indexOf(commit));
    const carried = await waiting.carrier.carry(committer, commit, {
      change: { base: commit.parents[0] ?? onto, commit: commit.id },
      onto: result.tip,
      absent: earlier.filter((other) => other.tasks.length > 0 && !result.placed.includes(other)),
      guide: waiting.tip,
    });
    if (carried.what === 'conflicts') result.conflicts.push({ commit, paths: carried.paths });
    if (carried.what !== 'placed') continue;
    result.tip = carried.to;
    result.placed.push(commit);
    result.merged = unique([...result.merged, ...carried.merged]);
  }
  return result;
}
