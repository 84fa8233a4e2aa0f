// The commits that discarding a run needs besides the rebuilt branch.
import { TRAILER } from '../../core/landing/commit-message.js';
import type { Commit } from '../commits.js';
import type { Committer } from '../committer.js';
import { replay, type Waiting } from './replay.js';

/** A branch that the user named only moves forward, so one more commit gives it the files of the `rebuilt` branch. */
export function commitThatDrops(
  committer: Committer,
  tip: string,
  rebuilt: string,
  dropped: readonly Commit[],
  run: string,
): Promise<string> {
  const trailers = dropped.map(({ id }) => `${TRAILER.dropped}: ${id}\n`).join('');
  return committer.commit(`${rebuilt}^{tree}`, [tip], `Discard run ${run}\n\n${trailers}`);
}

/**
 * Returns a commit whose newest ancestors are the `chosen` changes and no others, so that a range can cherry-pick them.
 * They stand on the first of the `bases` that they fit.
 */
export async function keptApart(
  committer: Committer,
  waiting: Waiting,
  chosen: readonly Commit[],
  bases: readonly string[],
): Promise<string> {
  for (const base of bases) {
    const { tip, placed } = await replay(committer, waiting, chosen, base);
    if (placed.length === chosen.length) return tip;
  }
  // Each commit keeps its files. A later one then includes the other work that landed in between.
  let tip = chosen[0]?.id ?? waiting.tip;
  for (const { id, parents, message, author } of chosen.slice(1)) {
    tip = parents[0] === tip ? id : await committer.commit(`${id}^{tree}`, [tip], message, author);
  }
  return tip;
}
