import { Context } from '@temporalio/activity';
import type { Client } from '@temporalio/client';
import { workflowId } from '../../src/core/ids.js';
import { leaseSignals, projectSignals } from '../../src/core/messages/signals.js';
import type { WorkRequest } from '../../src/core/turns/requests.js';
import { ProjectClient } from './project-client.js';

/** Renews a task's lease and sends its agent's heartbeat while the turn runs on this host. */
export async function withLeaseRenewal<T>(
  temporal: Client,
  { brief, lease, agent }: WorkRequest,
  turn: () => Promise<T>,
): Promise<T> {
  const { project, branch, limits } = brief.context;
  const projectClient = new ProjectClient(temporal, project);
  // A lost renewal is harmless: either the next renewal arrives, or the lease should expire.
  const renew = () =>
    void projectClient
      .signal(leaseSignals.heartbeat, { ticket: lease }, workflowId.leases(project, branch))
      .catch(() => undefined);
  const timer = setInterval(
    () => {
      renew();
      projectClient.signal(projectSignals.heartbeat, { agent }).catch(() => undefined);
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
