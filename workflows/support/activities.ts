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

/** Retries are unlimited here, so that a crash or a sleep never uses them up. `withRetryPolicy` limits other errors. */
const retry = { initialInterval: '200ms', maximumInterval: '1s' } as const;

/** Short steps that run git or write records. The workflow task does not complete until they do. */
export const localActivities = proxyLocalActivities<CoordinatorActivities>({
  startToCloseTimeout: '10 minutes',
  retry,
});

/** A local activity with no retry, because its caller falls back to a signal. */
export const singleAttemptActivities = proxyLocalActivities<Pick<CoordinatorActivities, 'callWorkflow'>>({
  startToCloseTimeout: '10s',
  retry: { maximumAttempts: 1 },
});

/** These activities run processes and enforce their own time limits. A cancelled one is awaited while it saves its work. */
const supervised: ActivityOptions = {
  startToCloseTimeout: '30 days',
  // A crash is noticed after this long. If an attempt was only slow, the next attempt joins its work in flight.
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

/** For role and chair calls. They run on the first agent's host, because a coordinator with no agent may have no login. */
export function modelActivities(context: RunContext, what: string): HostActivities {
  const [first] = context.agents;
  return hostActivities(context, first?.id ?? '', what);
}
