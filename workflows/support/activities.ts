import {
  ActivityCancellationType,
  proxyActivities,
  proxyLocalActivities,
  type ActivityOptions,
} from '@temporalio/workflow';
import type { CoordinatorActivities, HostActivities } from '../../activities/index.js';
import { LOCAL_HOST, taskQueue } from '../../src/core/ids.js';
import type { RunContext } from '../../src/core/run.js';
import { summary } from './status.js';

/** Retries have no cap here, so that a crash or a sleep never uses them up. Activities cap their own faults. */
const retry = { initialInterval: '200ms', maximumInterval: '5s' } as const;

/** Short steps of git and record-keeping. */
export const quick = proxyLocalActivities<CoordinatorActivities>({ startToCloseTimeout: '10 minutes', retry });

/** These run processes and keep their own time limits. A cancelled one is awaited, since it still has work to save. */
const supervised: ActivityOptions = {
  startToCloseTimeout: '30 days',
  heartbeatTimeout: '10s',
  cancellationType: ActivityCancellationType.WAIT_CANCELLATION_COMPLETED,
  retry,
};

export function onCoordinator(what: string): CoordinatorActivities {
  return proxyActivities<CoordinatorActivities>({ ...supervised, summary: summary(what) });
}

export function onHostOf({ project, agents }: RunContext, agent: string, what: string): HostActivities {
  const host = agents.find(({ id }) => id === agent)?.host ?? LOCAL_HOST;
  return proxyActivities<HostActivities>({
    ...supervised,
    taskQueue: taskQueue.host(project, host),
    summary: summary(what),
  });
}
