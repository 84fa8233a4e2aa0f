import { Context } from '@temporalio/activity';
import { ApplicationFailure } from '@temporalio/common';
import { messageOf, UserError } from '../../src/core/errors.js';

const MAX_FAULTS = 3;

type Activities = Record<string, (...args: never[]) => Promise<unknown>>;

/**
 * Temporal retries an activity without limit, which is right after a crash or a sleep. An activity that throws
 * gets a few tries only, and none if a person must put something right.
 */
export function withCappedFaults<T extends Activities>(activities: T): T {
  const capped = Object.entries(activities).map(([name, activity]) => [
    name,
    async (...args: never[]) => {
      try {
        return await activity(...args);
      } catch (error) {
        const { cancellationSignal, info } = Context.current();
        cancellationSignal.throwIfAborted();
        if (error instanceof UserError || info.attempt >= MAX_FAULTS) {
          throw ApplicationFailure.nonRetryable(messageOf(error));
        }
        throw error;
      }
    },
  ]);
  return Object.fromEntries(capped) as T;
}
