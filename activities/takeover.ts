import { setTimeout as sleep } from 'node:timers/promises';
import { NO_USAGE } from '../src/core/budget/usage.js';
import type { TakeoverRequest, TakeoverResult } from '../src/core/turns/requests.js';
import { savedEarlier, saveWork } from '../src/git/worktree/snapshot.js';
import type { Worktree } from '../src/git/worktree/worktree.js';
import { TakeoverFiles, type Opening } from '../src/state/takeovers.js';
import type { Dependencies } from './dependencies.js';
import { withHeartbeats } from './support/in-flight.js';
import { requireOwnRun } from './support/own-run.js';
import { checkOutTask, markUnsaved, refOf } from './support/task-worktree.js';
import { resultOf } from './support/work-result.js';

const POLL_INTERVAL_MS = 200;

export function createTakeoverActivities(dependencies: Dependencies) {
  return {
    /** Like a turn, but a person does the work. However it ends, their edits are saved to the task's ref. */
    takeOver(request: TakeoverRequest): Promise<TakeoverResult> {
      requireOwnRun(dependencies, request.brief.context);
      return withHeartbeats((cancelled) =>
        dependencies.worktreeLocks.run(refOf(request.brief), cancelled, (signal) =>
          takeOver(dependencies, request, signal),
        ),
      );
    },
  };
}

async function takeOver(
  dependencies: Dependencies,
  request: TakeoverRequest,
  signal: AbortSignal,
): Promise<TakeoverResult> {
  const { pool, repository, state } = dependencies;
  const { id, brief, session } = request;
  const ref = refOf(brief);
  const worktree = pool.claim('work', ref);
  const files = new TakeoverFiles(state, brief.context.run, brief.task.id);
  // The person goes on working while the service restarts, so their files must not be checked out again.
  const opening = files.opening?.id === id ? files.opening : await open(dependencies, request, worktree, signal);
  await markUnsaved(dependencies, worktree, brief, opening.base);
  await files.saveOpening(opening);

  while (files.endOf(id) === null && !signal.aborted) await sleep(POLL_INTERVAL_MS);
  const saved = (await saveWork(worktree)) ?? (await savedEarlier(repository, opening.base, ref));
  // After a stop of the service, the next attempt goes on waiting. After a cancellation, the task saves the work.
  if (signal.aborted) await markUnsaved(dependencies, worktree, brief, opening.base);
  signal.throwIfAborted();
  const turn = { failure: null, reply: '', usage: NO_USAGE, session, trail: '' };
  const result = await resultOf(
    dependencies,
    { ...request, sent: null },
    { ...opening, turn },
    { saved, ref, worktree },
  );
  return { ...result, isFinished: files.endOf(id) === 'finished' };
}

async function open(
  dependencies: Dependencies,
  request: TakeoverRequest,
  worktree: Worktree,
  signal: AbortSignal,
): Promise<Opening> {
  await saveWork(worktree);
  const { target, earlierWork, env } = await checkOutTask(dependencies, worktree, request, signal);
  const { id, agent, session } = request;
  const start = { base: target.commit, conflicts: earlierWork?.conflicts ?? [] };
  return { id, directory: worktree.path, env, agent, session: session?.id ?? null, ...start };
}
