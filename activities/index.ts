import { createCheckActivities } from './checks.js';
import { createTransitActivities } from './commit-transfer.js';
import type { Dependencies } from './dependencies.js';
import { createGitActivities } from './git.js';
import { createAttendeeActivities, createModelActivities } from './meetings.js';
import { createRecordActivities } from './records.js';
import { createSharedWorkflowActivities } from './shared-workflows.js';
import { withCappedFaults } from './support/retry-policy.js';
import { createWorkActivities } from './work.js';

/** What runs beside the workflows: landing and records. */
export function createCoordinatorActivities(dependencies: Dependencies) {
  return withCappedFaults(dependencies.state, {
    ...createGitActivities(dependencies),
    ...createCheckActivities(dependencies),
    ...createTransitActivities(dependencies),
    ...createRecordActivities(dependencies),
    ...createSharedWorkflowActivities(dependencies),
  });
}

/** What runs where the agents are. */
export function createHostActivities(dependencies: Dependencies) {
  return withCappedFaults(dependencies.state, {
    ...createWorkActivities(dependencies),
    ...createAttendeeActivities(dependencies),
    ...createModelActivities(dependencies),
  });
}

export type CoordinatorActivities = ReturnType<typeof createCoordinatorActivities>;
export type HostActivities = ReturnType<typeof createHostActivities>;
