import { workflowId } from '../../src/core/ids.js';
import type { LeaseRequest } from '../../src/core/leases/lease-table.js';
import { allLeases } from '../../src/core/messages/status-query.js';
import type { TaskBrief, Teammate } from '../../src/core/task/task.js';
import { queryStatus } from '../../src/temporal/connection.js';
import type { Dependencies } from '../dependencies.js';

const MAX_TEAMMATES = 20;

/** The other tasks that will land on the same branch. With exclusive leases, an agent need not know of them. */
export async function teammatesOf(
  { temporal }: Dependencies,
  { context, task, siblings = [] }: TaskBrief,
  signal: AbortSignal,
): Promise<Teammate[]> {
  if (context.leases !== 'optimistic') return [];
  const ask = () => queryStatus(temporal, 'leases', workflowId.leases(context.project, context.branch));
  // The list is only a help, so the turn starts even if the query fails.
  const status = await temporal.withAbortSignal(signal, ask).catch(() => undefined);
  const isOwnRun = ({ run }: LeaseRequest) => run === context.run;
  const others = [...allLeases(status), ...(status?.waits ?? [])].filter(
    (lease) => !isOwnRun(lease) || lease.task !== task.id,
  );
  const live = others.flatMap(({ task, title, paths, mode = 'exclusive' }) =>
    title === undefined ? [] : { task, title, paths, isExclusive: mode === 'exclusive' },
  );
  // Tasks that start at the same moment may not have asked for their leases yet.
  const unseen = siblings.filter(
    (sibling) => !live.some(({ task, title }) => task === sibling.task && title === sibling.title),
  );
  return [...live, ...unseen].slice(0, MAX_TEAMMATES);
}
