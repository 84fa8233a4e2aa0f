import { workflowId } from '../../src/core/ids.js';
import type { TaskId } from '../../src/core/landing/commit-message.js';
import { allLeases } from '../../src/core/messages/status-query.js';
import type { TaskBrief, Teammate } from '../../src/core/task/task.js';
import { listCommits } from '../../src/git/history.js';
import { queryStatus } from '../../src/temporal/connection.js';
import type { Dependencies } from '../dependencies.js';

const MAX_TEAMMATES = 20;
const RECENT_COMMITS = 200;
const QUERY_TIMEOUT_MS = 10_000;

/** The other tasks whose work is not in `commit` yet. With exclusive leases, an agent need not know of them. */
export async function teammatesOf(
  { temporal, repository }: Dependencies,
  { context, task, siblings = [] }: TaskBrief,
  commit: string,
): Promise<Teammate[]> {
  if (context.leases !== 'optimistic') return [];
  const ask = () => queryStatus(temporal, 'leases', workflowId.leases(context.project, context.branch));
  const [status, landed] = await Promise.all([
    // The list is only a help, so the turn starts even if the query fails.
    temporal.withDeadline(Date.now() + QUERY_TIMEOUT_MS, ask).catch(() => undefined),
    listCommits(repository, [`--max-count=${RECENT_COMMITS}`, commit, '--']),
  ]);
  const live = [...allLeases(status), ...(status?.waits ?? [])].flatMap((lease) => {
    const { run, task, title, paths, mode = 'exclusive' } = lease;
    return title === undefined
      ? []
      : { run, task, title, paths, isExclusive: mode === 'exclusive' && 'token' in lease };
  });
  // Tasks that start at the same moment may not have asked for their leases yet.
  const all = [...live, ...siblings.map((sibling) => ({ ...sibling, run: context.run }))];
  const seen = new Set([{ run: context.run, task: task.id }, ...landed].map(keyOf));
  return all.filter((each) => !seen.has(keyOf(each)) && seen.add(keyOf(each))).slice(0, MAX_TEAMMATES);
}

function keyOf({ run, task }: TaskId): string {
  return `${run} ${task}`;
}
