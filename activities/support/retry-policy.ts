import { setTimeout as sleep } from 'node:timers/promises';
import { ApplicationFailure, Context } from '@temporalio/activity';
import { messageOf, UserError } from '../../src/core/errors.js';
import { runOfWorkflow } from '../../src/core/ids.js';
import { diskSpaceProblem, isDiskFullError } from '../../src/state/disk.js';
import { removeMarker, touchMarker } from '../../src/state/marker-files.js';
import { RunLog } from '../../src/state/run-log.js';
import type { StateFolder } from '../../src/state/state-folder.js';
import { activityKey } from './in-flight.js';

const MAX_FAILURES = 5;
/** A local activity's retries add to the history unless they are more than a minute apart. */
const MAX_DISK_FULL_DELAY_MS = { local: 90_000, other: 2000 };

export type Activities = Record<string, (...args: never[]) => Promise<unknown>>;

/**
 * Temporal retries an activity without limit, which is right after a crash or a sleep, and while a disk is full. An
 * activity that throws for another reason gets only a few attempts, and no retry if a person must fix the cause.
 */
export function withRetryPolicy<T extends Activities>(state: StateFolder, activities: T): T {
  const failures = new Map<string, number>();
  const waitingForSpace = new Set<string>();

  function asRetry(error: unknown, key: string): unknown {
    const { attempt, isLocal, workflowExecution } = Context.current().info;
    if (isDiskFullError(error) || diskSpaceProblem(state) !== null) {
      const nextRetryDelay = Math.min(1000 * 2 ** (attempt - 1), MAX_DISK_FULL_DELAY_MS[isLocal ? 'local' : 'other']);
      const run = runOfWorkflow(workflowExecution?.workflowId ?? '');
      if (run && !waitingForSpace.has(key)) {
        new RunLog(state, run).step('run', `waiting for a person to free some space: ${messageOf(error)}`);
      }
      waitingForSpace.add(key);
      touchMarker(state, 'full-disk', Date.now() + nextRetryDelay + 3000);
      return ApplicationFailure.create({ message: messageOf(error), nextRetryDelay });
    }
    const count = (failures.get(key) ?? 0) + 1;
    failures.set(key, count);
    if (!(error instanceof UserError) && count < MAX_FAILURES) return error;
    failures.delete(key);
    return ApplicationFailure.nonRetryable(messageOf(error));
  }

  const wrapped = Object.entries(activities).map(([name, activity]) => [
    name,
    async (...args: never[]) => {
      const key = activityKey();
      try {
        const result = await activity(...args);
        failures.delete(key);
        if (waitingForSpace.delete(key) && waitingForSpace.size === 0) removeMarker(state, 'full-disk');
        return result;
      } catch (error) {
        Context.current().cancellationSignal.throwIfAborted();
        throw asRetry(error, key);
      }
    },
  ]);
  return Object.fromEntries(wrapped) as T;
}

export async function waitForDiskSpace(state: StateFolder, signal: AbortSignal): Promise<void> {
  while (diskSpaceProblem(state) !== null) await sleep(500, undefined, { signal });
}

/** Throws if the disk is full, so that the activity is retried and the failure does not count against the program. */
export function throwIfOutOfSpace(state: StateFolder): void {
  const problem = diskSpaceProblem(state);
  if (problem !== null) throw new Error(`ENOSPC: waiting for ${problem}`);
}
