import { CancellationScope } from '@temporalio/workflow';
import { LOCAL_HOST } from '../../src/core/ids.js';
import type { WorkOrder, WorkResult } from '../../src/core/turns/requests.js';
import { hostOf, onHostOf, quick } from '../support/activities.js';
import type { LeaseHolder } from './lease-client.js';

/** One turn, wherever its agent is. To and from another host, commits travel by the git remote. */
export async function takeTurnOnHost(
  order: Omit<WorkOrder, 'lease' | 'sent'>,
  holder: LeaseHolder,
): Promise<WorkResult> {
  const { agent, attempt, brief } = order;
  const { context, task } = brief;
  const isLocal = hostOf(context, agent) === LOCAL_HOST;

  const sent = isLocal ? null : await quick.sendTask(context, task.id);
  const result = await holder.lendTo((lease) =>
    onHostOf(context, agent, `${agent}, attempt ${attempt}`).work({ ...order, lease, sent }),
  );
  // Also the work of a turn that was cancelled must come home.
  if (!isLocal) await CancellationScope.nonCancellable(() => quick.receiveWork(context, task.id, result));
  return result;
}
