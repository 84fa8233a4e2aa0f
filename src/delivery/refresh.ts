// Records for each ended run whether the user has taken its work.
import type { DeliveryRecord } from '../core/run/delivery.js';
import { hasEnded, type RunState } from '../core/run/state.js';
import { pairOf, readBranches, usersBranchOf, type Stores } from './branch-pair.js';
import { deliveriesOf, type LandedTask } from './history.js';

/** The clocks of two machines differ, and a commit may come back from a forge. */
const CLOCK_MARGIN_SECONDS = 24 * 3600;

interface EndedRun {
  run: RunState;
  record: DeliveryRecord | undefined;
  tasks: LandedTask[];
}

export async function refreshDeliveries(stores: Stores, runs: readonly RunState[]): Promise<void> {
  const groups = new Map<string, { team: string; users: string | null; runs: EndedRun[] }>();
  for (const { context, source } of runs.filter(hasEnded)) {
    const ended = endedRun(stores, context.run);
    if (ended.tasks.length === 0) continue;
    const team = context.branch;
    const users = ended.record?.appliedTo ?? (source.branch === team ? usersBranchOf(stores, team) : source.branch);
    const key = JSON.stringify([team, users]);
    const group = groups.get(key) ?? { team, users, runs: [] };
    group.runs.push(ended);
    groups.set(key, group);
  }
  for (const group of groups.values()) await refreshGroup(stores, group.team, group.users, group.runs);
}

/** Makes the pending runs of a team branch, or the `only` one, follow the branch into which the user has just applied them. */
export async function noteApplied(
  stores: Stores,
  teamBranch: string,
  into: string | null,
  only?: string,
): Promise<void> {
  const { records } = stores;
  const runs = records.all().filter((run) => run.context.branch === teamBranch && hasEnded(run));
  await refreshDeliveries(stores, runs);
  const elsewhere = runs.filter(
    ({ context: { run } }) => into !== null && run === (only ?? run) && records.read(run).delivery === 'pending',
  );
  for (const { context } of elsewhere) {
    const record = records.delivery(context.run);
    if (record) await records.saveDelivery(context.run, { ...record, appliedTo: into });
  }
  await refreshDeliveries(stores, elsewhere);
}

function endedRun({ records }: Stores, id: string): EndedRun {
  const [run, saved] = [records.readAsSaved(id), records.delivery(id)];
  const { pass } = run.context;
  const earlier = new Map(Object.entries(saved?.tasks ?? {}));
  const tasks = run.tasks
    .toSorted((a, b) => (a.progress.endedAt ?? 0) - (b.progress.endedAt ?? 0))
    .flatMap(({ id: task, status, progress: { commit } }) => {
      const known = earlier.get(task);
      // After a retry, only the tasks that were not done again are still the same.
      const isSame = saved?.pass === pass || known?.commit === commit;
      return status === 'landed' && commit
        ? [{ run: id, task, pass, commit, earlier: isSame ? known : undefined }]
        : [];
    });
  return { run, record: saved?.pass === pass ? saved : undefined, tasks };
}

async function refreshGroup(stores: Stores, name: string, branch: string | null, all: EndedRun[]): Promise<void> {
  const { repository } = stores;
  const { team, usersTip, base } = await readBranches(repository, name, branch);
  // People delete a branch after they have merged it. What they had taken then stays taken.
  const isOpen = ({ tasks }: EndedRun) => tasks.some(({ earlier }) => !earlier || earlier.status === 'pending');
  const runs = usersTip === undefined ? all.filter(isOpen) : all;
  const commit = usersTip ?? (runs.length > 0 ? await repository.commitOf('HEAD') : undefined);
  const isOnTeamBranch = usersTip === undefined && Boolean(team?.worktree);
  if (commit === undefined || isOnTeamBranch) return;

  const source = { branch: usersTip === undefined ? null : branch, commit };
  const pair = pairOf(stores, {
    name,
    tip: team?.commit ?? commit,
    source,
    base: usersTip === undefined ? null : base,
  });
  const since = Math.floor(Math.min(...runs.map(({ run }) => run.submittedAt)) / 1000) - CLOCK_MARGIN_SECONDS;
  const oldestFirst = runs.toSorted((a, b) => a.run.submittedAt - b.run.submittedAt).flatMap(({ tasks }) => tasks);
  const deliveries = await deliveriesOf(repository, pair, oldestFirst, since);
  for (const { run, record, tasks } of runs) {
    const entries = tasks.flatMap((task) => {
      const delivery = deliveries.get(task);
      return delivery ? [[task.task, delivery] as const] : [];
    });
    const appliedTo = record?.appliedTo ?? null;
    const fresh = { version: 1 as const, pass: run.context.pass, appliedTo, tasks: Object.fromEntries(entries) };
    if (JSON.stringify(fresh) !== JSON.stringify(record)) await stores.records.saveDelivery(run.context.run, fresh);
  }
}
