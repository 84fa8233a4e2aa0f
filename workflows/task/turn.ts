import { CancellationScope } from '@temporalio/workflow';
import { LOCAL_HOST } from '../../src/core/ids.js';
import type { WorkRequest, WorkResult } from '../../src/core/turns/requests.js';
import { hostActivities, hostOf, localActivities } from '../support/activities.js';
import type { LeaseClient } from './lease-client.js';

/** One turn, wherever its agent is. To and from another host, commits travel by the git remote. */
export async function takeTurnOnHost(
  order: Omit<WorkRequest, 'lease' | 'sent'>,
  holder: LeaseClient,
): Promise<WorkResult> {
  const { agent, attempt, brief } = order;
  const { context, task } = brief;
  const isLocal = hostOf(context, agent) === LOCAL_HOST;

  const sent = isLocal ? null : await localActivities.sendTask(context, task.id);
  const result = await holder.lendTo((lease) =>
    hostActivities(context, agent, `${agent}, attempt ${attempt}`).work({ ...order, lease, sent }),
  );
  // Also the work of a turn that was cancelled must come home.
  if (!isLocal) await CancellationScope.nonCancellable(() => localActivities.receiveWork(context, task.id, result));
  return result;
}
