// Keeps a change as its agent wrote it. Its landed commit lacks whatever an earlier change had inserted too.
import { asWrittenRefs } from '../core/ids.js';
import type { Candidate, LandingRequest } from '../core/landing/merge-queue.js';
import { differences } from './differences.js';
import type { RefUpdate } from './refs.js';
import type { Repository } from './repository.js';

/** The ref is named after the landed commit, so that it says nothing about a version that the user has edited. */
export function asWrittenRef(run: string, landed: string): string {
  return `${asWrittenRefs(run)}/${landed}`;
}

/** The refs for those changes of a candidate that met other work in one of their files. */
export async function asWrittenUpdates(
  repository: Repository,
  { tip, applied }: Candidate,
  batch: readonly LandingRequest[],
): Promise<RefUpdate[]> {
  const landed = applied.flatMap(({ ticket, commit }) => (commit === null ? [] : { ticket, commit }));
  const updates = landed.map(async ({ ticket, commit }, index) => {
    const request = batch.find((each) => each.ticket === ticket);
    const parent = landed[index - 1]?.commit ?? tip;
    if (!request?.isOptimistic || request.base === parent) return [];
    const changedUpTo = (end: string) => differences(repository, request.base, end);
    // If `git gc` has deleted the candidate, moving the branch fails too, and the candidate is built again.
    const [own = [], others = []] = await Promise.all([request.commit, parent].map(changedUpTo)).catch(() => []);
    const paths = new Set(own.map(({ path }) => path));
    return others.some(({ path }) => paths.has(path))
      ? [{ ref: asWrittenRef(request.run, commit), to: request.commit }]
      : [];
  });
  return (await Promise.all(updates)).flat();
}
