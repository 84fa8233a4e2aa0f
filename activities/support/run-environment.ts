import { withEnvironment } from '../../src/environment/current.js';
import type { RunEnvironments } from '../../src/state/run-environments.js';
import { callingRun } from './own-run.js';
import type { Activities } from './retry-policy.js';

/** Runs each activity in the environment of the run that called it. */
export function withRunEnvironment<T extends Activities>(environments: RunEnvironments, activities: T): T {
  const wrapped = Object.entries(activities).map(([name, activity]) => [
    name,
    (...args: never[]) => withEnvironment(environments.of(callingRun()), () => activity(...args)),
  ]);
  return Object.fromEntries(wrapped) as T;
}
