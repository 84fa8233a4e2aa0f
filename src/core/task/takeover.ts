// A person works in a task's worktree, in place of its agent.
import { appendReply } from '../summary/reply.js';
import type { TakeoverResult } from '../turns/requests.js';
import { attemptFailureIn, giveFreeTurn, recordSavedWork } from './attempts.js';
import type { TaskState } from './state.js';
import type { TaskBrief } from './task.js';

/** Finished work goes on to land. Other work goes back to the agent, so that nothing lands half done. */
export function recordTakeover(state: TaskState, brief: TaskBrief, from: string, result: TakeoverResult): void {
  const { progress, verification } = state;
  recordSavedWork(state, brief, result);
  if (state.change) giveFreeTurn(state);
  // The person's work must never be dropped for the version before a repair.
  if (verification) Object.assign(verification, { fallback: null, report: null });
  if (verification?.step === 'restore') verification.step = 'done';

  const obstacle = result.isFinished
    ? attemptFailureIn(result, from, brief.task.no_change)?.reason
    : 'the terminal was closed before the work was finished';
  if (obstacle) {
    state.setback = { kind: 'takeover', reason: `${from} took this task over, but ${obstacle}`, output: '' };
    return;
  }
  Object.assign(state, { change: result.change, setback: null });
  progress.attempts++;
  progress.summary = appendReply(progress.summary, `${from} took this task over, and finished it.`);
  if (verification && verification.step !== 'verify') verification.step = 'retest';
}
