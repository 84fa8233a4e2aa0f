// A finding never fails a task, and never costs work that has passed the checks.
import type { TaskState } from '../task/state.js';
import type { Change } from '../task/task.js';
import { headline } from '../text.js';
import type { Version } from './state.js';

export function currentVersion({ progress, saved = null, notes = [] }: TaskState, change: Change): Version {
  const { agent, summary, withheld, heard } = progress;
  return { change, saved, agent, summary, notes, withheld, heard };
}

export function adoptVersion(state: TaskState, { change, saved, notes, ...progress }: Version): void {
  Object.assign(state, { change, saved, notes, setback: null });
  const { agent, summary, withheld, heard } = progress;
  Object.assign(state.progress, { agent, summary, withheld, heard });
}

/** Goes back to the version before the repair of findings. Returns false if no such repair is in progress. */
export function abandonRepair(state: TaskState, reason: string): boolean {
  const { verification } = state;
  if (!verification?.fallback) return false;
  adoptVersion(state, verification.fallback);
  // The attempt was given back for the repair, which may not have been counted.
  state.progress.attempts = Math.max(1, state.progress.attempts);
  Object.assign(verification, { step: 'restore', fallback: null, abandonedFor: headline(reason, 200) });
  // The conversation belongs to the work that is dropped.
  state.session = null;
  return true;
}
