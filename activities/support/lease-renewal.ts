import { Context } from '@temporalio/activity';
import type { Client } from '@temporalio/client';
import { workflowId } from '../../src/core/ids.js';
import { leaseSignals, projectSignals } from '../../src/core/messages/signals.js';
import type { WorkOrder } from '../../src/core/turns/requests.js';
import { ProjectLine } from './project-client.js';

/** Renews a task's lease, and shows that its agent is alive, for as long as its turn lasts on this host. */
export async function whileRenewing<T>(
  temporal: Client,
  { brief, lease, agent }: WorkOrder,
  turn: () => Promise<T>,
): Promise<T> {
  const { project, branch, limits } = brief.context;
  const line = new ProjectLine(temporal, project);
  // One that does not get through is made up for by the next, or else the lease is meant to expire.
  const renew = () =>
    void line
      .signal(leaseSignals.heartbeat, { ticket: lease }, workflowId.leases(project, branch))
      .catch(() => undefined);
  const timer = setInterval(
    () => {
      renew();
      line.signal(projectSignals.heartbeat, { agent }).catch(() => undefined);
    },
    Math.ceil(limits.lease_ttl / 3),
  );
  if (Context.current().info.attempt > 1) renew();
  try {
    return await turn();
  } finally {
    clearInterval(timer);
  }
}
