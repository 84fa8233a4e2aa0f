import {
  ActivityCancellationType,
  proxyActivities,
  proxyLocalActivities,
  type ActivityOptions,
} from '@temporalio/workflow';
import type { CoordinatorActivities, HostActivities } from '../../activities/index.js';
import { LOCAL_HOST, taskQueue } from '../../src/core/ids.js';
import type { RunContext } from '../../src/core/run/context.js';
import { clipSummary } from './status.js';

/** Retries have no cap here, so that a crash or a sleep never uses them up. Activities cap their own faults. */
const retry = { initialInterval: '200ms', maximumInterval: '1s' } as const;

/** Short steps of git and record-keeping. */
export const localActivities = proxyLocalActivities<CoordinatorActivities>({
  startToCloseTimeout: '10 minutes',
  retry,
});

/** For what has a slower way to fall back on. */
export const singleAttemptActivities = proxyLocalActivities<Pick<CoordinatorActivities, 'callWorkflow'>>({
  startToCloseTimeout: '10s',
  retry: { maximumAttempts: 1 },
});

/** These run processes and keep their own time limits. A cancelled one is awaited, since it still has work to save. */
const supervised: ActivityOptions = {
  startToCloseTimeout: '30 days',
  // This is how soon a crash is noticed. An attempt that was only slow is joined by the next, and not repeated.
  heartbeatTimeout: '3s',
  cancellationType: ActivityCancellationType.WAIT_CANCELLATION_COMPLETED,
  retry,
};

export function coordinatorActivities(what: string): CoordinatorActivities {
  return proxyActivities<CoordinatorActivities>({ ...supervised, summary: clipSummary(what) });
}

export function hostOf({ agents }: RunContext, agent: string): string {
  return agents.find(({ id }) => id === agent)?.host ?? LOCAL_HOST;
}

export function hostActivities(context: RunContext, agent: string, what: string): HostActivities {
  const host = hostOf(context, agent);
  return proxyActivities<HostActivities>({
    ...supervised,
    taskQueue: taskQueue.host(context.project, host),
    summary: clipSummary(what),
    // Another machine may never come back. For a task, its lease expires first.
    scheduleToStartTimeout: host === LOCAL_HOST ? undefined : context.limits.lease_ttl * 2,
  });
}

/** For role and chair calls. The coordinator's own agents come first, and without any it may have no login either. */
export function modelActivities(context: RunContext, what: string): HostActivities {
  const [first] = context.agents;
  return hostActivities(context, first?.id ?? '', what);
}
