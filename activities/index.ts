import type { StatusSource } from '../src/core/views/live-view.js';
import { createCheckActivities } from './checks.js';
import { createCommitTransferActivities } from './commit-transfer.js';
import type { Dependencies } from './dependencies.js';
import { createGitActivities } from './git.js';
import { createAttendeeActivities, createModelActivities } from './meetings.js';
import { createRecordActivities } from './records.js';
import { createSharedWorkflowActivities } from './shared-workflows.js';
import { withRetryPolicy } from './support/retry-policy.js';
import { withRunEnvironment } from './support/run-environment.js';
import { createTakeoverActivities } from './takeover.js';
import { createVerifyActivities } from './verify.js';
import { createWorkActivities } from './work.js';

/** The activities that run on the coordinator, next to the workflows: landing and records. */
export function createCoordinatorActivities(dependencies: Dependencies, statusCache: StatusSource) {
  return withRetryPolicy(dependencies.state, {
    ...withRunEnvironment(dependencies.environments, {
      ...createGitActivities(dependencies, statusCache),
      ...createCheckActivities(dependencies),
      ...createCommitTransferActivities(dependencies),
      ...createTakeoverActivities(dependencies),
    }),
    ...createRecordActivities(dependencies),
    ...createSharedWorkflowActivities(dependencies),
  });
}

/** The activities that run on each host that has agents. */
export function createHostActivities(dependencies: Dependencies) {
  const activities = {
    ...createWorkActivities(dependencies),
    ...createVerifyActivities(dependencies),
    ...createAttendeeActivities(dependencies),
    ...createModelActivities(dependencies),
  };
  return withRetryPolicy(dependencies.state, withRunEnvironment(dependencies.environments, activities));
}

export type CoordinatorActivities = ReturnType<typeof createCoordinatorActivities>;
export type HostActivities = ReturnType<typeof createHostActivities>;
