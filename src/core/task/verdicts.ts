// What a task does next after each verdict of the merge queue.
import { taskSubject } from '../ids.js';
import type { MergedFile, Verdict } from '../landing/merge-queue.js';
import { list, unique } from '../text.js';
import { failTask, giveFreeTurn, recordAttemptFailure } from './attempts.js';
import { pathsOutside } from './lease-terms.js';
import type { TaskState } from './state.js';
import type { AttemptFailure, TaskBrief } from './task.js';

export function recordVerdict(state: TaskState, brief: TaskBrief, verdict: Verdict): void {
  const { context, task } = brief;
  // A change that no agent made, such as a revert, has no agent to repair it.
  const hasAuthor = state.progress.agent !== null;
  switch (verdict.outcome) {
    case 'landed': {
      const { commit, merged = [], notes = [] } = verdict;
      state.outcome = 'landed';
      Object.assign(state.progress, { commit, merged, error: null });
      state.notes = [
        ...(state.notes ?? []),
        ...describeMerged(task.id, merged),
        ...(state.refusedMerge ? [state.refusedMerge] : []),
        ...notes,
      ];
      if (state.progress.withheld.length === 0) state.progress.ref = null;
      return;
    }
    case 'conflict': {
      const { paths, refused } = verdict;
      const tried = refused ? `; Swarm tried to merge that itself, but ${refused.reason}` : '';
      const reason = `conflicts with ${context.branch} in ${list(paths)}${tried}`;
      if (refused) {
        state.refusedMerge = `${taskSubject(task.id)} needed an agent to merge ${list(paths)}, because ${refused.reason}.`;
      }
      const failure: AttemptFailure = { kind: 'conflict', output: '', ...refused, reason };
      // With exclusive leases, a task conflicts only if it left its own files, unless a repair made it release them.
      const isBlameless = context.leases === 'optimistic' || (state.checkCollisions ?? 0) > 0;
      if (isBlameless && hasAuthor) recordCollision(state, failure);
      else recordAttemptFailure(state, brief, failure);
      return;
    }
    case 'check_failed': {
      const { reason, output, log, passesAlone } = verdict;
      if (passesAlone && hasAuthor) {
        state.checkCollisions = (state.checkCollisions ?? 0) + 1;
        const together = `it passes the checks alone, but with the newer work on ${context.branch}, ${reason}`;
        recordCollision(state, { kind: 'check', reason: together, output, log });
      } else recordAttemptFailure(state, brief, { kind: 'check', reason, output, log });
      return;
    }
    case 'error':
      failTask(state, `could not land: ${verdict.reason}`);
      return;
    case 'fenced':
    case 'withdrawn':
      // The change is still good, and is offered again under the next lease.
      return;
  }
}

/** The turn that collided does not count as an attempt. From now on, the task holds its files while it works. */
function recordCollision(state: TaskState, failure: AttemptFailure): void {
  const { progress, change } = state;
  const held = state.isOptimistic ? [] : state.paths;
  const paths = unique([...held, ...pathsOutside(held, change?.paths ?? [])]);
  if (paths.length > 0) state.paths = paths;
  state.isOptimistic = false;
  state.setback = { ...failure, isCollision: true };
  giveFreeTurn(state);
  progress.collisions = (progress.collisions ?? 0) + 1;
}

function describeMerged(task: string, merged: readonly MergedFile[]): string[] {
  const pathsMergedBy = (method: MergedFile['by']) =>
    list(
      merged.filter(({ by }) => by === method).map(({ path }) => path),
      20,
    );
  const [inserted, generated] = [pathsMergedBy('insertions'), pathsMergedBy('regenerate')];
  return [
    inserted && `${taskSubject(task)}: Swarm merged ${inserted} by keeping the insertions of both sides.`,
    generated && `${taskSubject(task)}: Swarm merged ${generated} with \`merge.regenerate\`.`,
  ].filter(Boolean);
}
