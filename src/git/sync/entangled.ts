// Finds out whether some commits of a team branch can be taken ahead of the others.
import { unique } from '../../core/text.js';
import { changedPaths, runsOf, type Commit } from '../commits.js';
import { Committer } from '../committer.js';
import { differences } from '../differences.js';
import type { Repository } from '../repository.js';
import { replay, type Waiting } from './replay.js';

export interface Entanglement {
  paths: string[];
  /** The earlier commits that the chosen ones cannot do without. */
  needed: Commit[];
}

/**
 * Puts the chosen commits first, and the others after them. They are independent if nothing conflicts that did not
 * conflict before, and if the files come out the same. Returns null in that case.
 */
export async function findEntanglement(
  repository: Repository,
  waiting: Waiting,
  chosen: readonly Commit[],
  fork: string,
): Promise<Entanglement | null> {
  const upToLast = waiting.commits.slice(0, waiting.commits.findLastIndex((commit) => chosen.includes(commit)) + 1);
  const others = upToLast.filter((commit) => !chosen.includes(commit));
  if (others.length === 0) return null;
  const committer = Committer.unsigned(repository);
  const inOrder = await replay(committer, waiting, upToLast, fork);

  /** The paths that suffer if these commits are put off until the end. */
  const harmOfPuttingOff = async (last: readonly Commit[]): Promise<string[]> => {
    const order = [...upToLast.filter((commit) => !last.includes(commit)), ...last];
    const { tip, conflicts, merged } = await replay(committer, waiting, order, fork);
    const fresh = conflicts.filter(({ commit }) => !inOrder.conflicts.some((known) => known.commit === commit));
    if (conflicts.length + inOrder.conflicts.length > 0) return unique(fresh.flatMap(({ paths }) => paths));
    // Git sees no conflict if a commit deletes what an absent one added, but that would come back later.
    const changed = await differences(repository, inOrder.tip, tip);
    return changed.map(({ path }) => path).filter((path) => !merged.includes(path));
  };
  const paths = await harmOfPuttingOff(others);
  if (paths.length === 0) return null;

  const touched = await changedPaths(
    repository,
    upToLast.map(({ id }) => id),
  );
  const touching = (files: string[]) => others.filter(({ id }) => files.some((path) => touched.get(id)?.has(path)));
  // A conflict over a renamed file has the new name, which the other commits never touched.
  const ownPaths = chosen.flatMap(({ id }) => [...(touched.get(id) ?? [])]);
  const suspects = [touching(paths), touching(ownPaths)].find((commits) => commits.length > 0) ?? others;
  const runs = runsOf(suspects);
  const needed: Commit[] = [];
  for (const run of runs.length > 1 ? runs : []) {
    const ofRun = others.filter((commit) => runsOf([commit]).includes(run));
    if ((await harmOfPuttingOff(ofRun)).length > 0) needed.push(...ofRun);
  }
  return { paths, needed: needed.length > 0 ? needed : suspects };
}
