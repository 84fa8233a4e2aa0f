import { inUseRefs } from '../core/ids.js';
import type { Advance, Candidate, LandingRequest } from '../core/landing/merge-queue.js';
import { asWrittenUpdates } from './as-written.js';
import { Committer } from './committer.js';
import { landedIn } from './history.js';
import { mergeChange, type Regenerate } from './merge-ladder.js';
import { updateRefs } from './refs.js';
import type { Repository } from './repository.js';
import { moveBranch } from './team-branch.js';

/** Puts one commit per change on top of the branch's tip, without moving the branch. */
export async function buildCandidate(
  repository: Repository,
  branch: string,
  batch: readonly LandingRequest[],
  regenerate: Regenerate,
): Promise<Candidate> {
  const tip = (await repository.existingBranch(branch)).commit;
  const candidate: Candidate = { tip, head: tip, applied: [], settled: [] };
  const committer = new Committer(repository);
  for (const request of batch) {
    const { ticket, base } = request;
    // After a crash between moving the branch and recording it, the trailers show that the change has landed.
    const since = base === tip ? [] : await landedIn(repository, `${base}..${tip}`);
    const earlier = since.find(({ run, task }) => run === request.run && task === request.task);
    if (earlier) candidate.settled.push({ ticket, verdict: { outcome: 'landed', commit: earlier.commit } });
    else await apply(committer, candidate, request, regenerate);
  }
  // Checks take long, and `git gc --prune=now` would delete a candidate that no ref points to.
  const checked = batch.find(({ checks }) => checks.length > 0);
  if (checked) await updateRefs(repository, [{ ref: `${inUseRefs(checked.run)}/+candidate`, to: candidate.head }]);
  return { ...candidate, notes: committer.notes };
}

async function apply(
  committer: Committer,
  candidate: Candidate,
  request: LandingRequest,
  regenerate: Regenerate,
): Promise<void> {
  const { repository } = committer;
  const { ticket, base, commit, message } = request;
  const result = await mergeChange(repository, request, candidate.head, regenerate);
  if (result.tree === null) {
    // The conflict may be with a change of this batch, which can still fail its checks. The next candidate will tell.
    if (candidate.head !== candidate.tip) return;
    candidate.settled.push({
      ticket,
      verdict: { outcome: 'conflict', paths: result.conflicts, refused: result.refused },
    });
    return;
  }
  const { tree, merged } = result;
  const isEmpty = base === candidate.head ? commit === base : tree === (await repository.treeOf(candidate.head));
  if (!isEmpty) candidate.head = await committer.commit(tree, [candidate.head], message);
  candidate.applied.push({ ticket, commit: isEmpty ? null : candidate.head, merged });
}

/** Moves the branch to a candidate that passed, if every change in it has one of the `liveTokens`. Safe to repeat. */
export async function advanceBranch(
  repository: Repository,
  branch: string,
  candidate: Candidate,
  batch: readonly LandingRequest[],
  liveTokens: () => Promise<number[]>,
): Promise<Advance> {
  const { tip, head } = candidate;
  const updates = await asWrittenUpdates(repository, candidate, batch);
  const [current, tokens] = await Promise.all([repository.existingBranch(branch), liveTokens()]);
  if (current.commit !== tip) {
    const movedBefore = head !== tip && (await repository.isAncestor(head, current.commit));
    return { outcome: movedBefore ? 'advanced' : 'moved' };
  }
  const tickets = batch.filter(({ token }) => !tokens.includes(token)).map(({ ticket }) => ticket);
  if (tickets.length > 0) return { outcome: 'fenced', tickets };
  if (current.worktree) return { outcome: 'checked_out', worktree: current.worktree };
  const obsolete = batch.flatMap(({ ref }) => ref ?? []);
  const hasMoved = await moveBranch(repository, branch, tip, head, { updates, obsolete }).catch(
    async (error: unknown) => {
      // A candidate that `git gc` has deleted is built again.
      if (await repository.commitOf(head)) throw error;
      return false;
    },
  );
  return { outcome: hasMoved ? 'advanced' : 'moved' };
}
