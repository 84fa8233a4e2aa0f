import { setTimeout as sleep } from 'node:timers/promises';
import { ConflictError, messageOf, UserError } from '../../core/errors.js';
import { workflowId } from '../../core/ids.js';
import { endRun, hasEnded, markLandedTasks, type RunState } from '../../core/run/state.js';
import { withLiveDetail } from '../../core/views/live-view.js';
import { viewOfRun, type RunView } from '../../core/views/run-view.js';
import { refreshDeliveries } from '../../delivery/refresh.js';
import { landedIn } from '../../git/history.js';
import type { Repository } from '../../git/repository.js';
import { diskSpaceProblem, withDiskState } from '../../state/disk.js';
import type { Project } from '../project.js';

const MAX_TRIES = 4;
const RETRY_MS = 200;

const endedViews = new WeakMap<RunState, RunView>();

/** Finds out from git what has become of these runs' work. If git fails, a status shows the last known delivery. */
export async function updateDeliveries(project: Project, runs: readonly RunState[]): Promise<void> {
  await refreshDeliveries(project, runs).catch((error: unknown) =>
    project.notice(`Could not find out which runs you have applied: ${messageOf(error)}`),
  );
}

/** The status of the run that `name` means, with what the user has done with its work. */
export async function currentStatus(project: Project, name: string): Promise<RunView> {
  const id = project.records.resolve(name);
  await updateDeliveries(project, [project.records.read(id)]);
  return statusOf(project, project.records.read(id));
}

export async function endedRecord(project: Project, name: string): Promise<RunState> {
  const view = await currentStatus(project, name);
  if (!hasEnded(view)) {
    throw new ConflictError(`Run ${view.run} is still ${view.status}. Wait for it, or cancel it first.`);
  }
  return project.records.read(view.run);
}

/** Returns a run's status. An ended run is read from its record, without the service. */
export async function statusOf(project: Project, record: RunState, signal?: AbortSignal): Promise<RunView> {
  for (let tries = 1; ; tries++) {
    try {
      return await queryStatus(project, record);
    } catch (error) {
      // The service may have died during the query. The next try restarts it.
      if (error instanceof UserError || tries === MAX_TRIES) throw error;
      await sleep(RETRY_MS, undefined, { signal });
    }
  }
}

async function queryStatus(project: Project, record: RunState): Promise<RunView> {
  if (hasEnded(record)) return viewOfEndedRun(record);
  const { run } = record.context;
  // With a full disk, the service cannot answer and may not even start.
  if (diskSpaceProblem(project.state) !== null) return withDiskState(viewOfRun(record), project.state);
  const workflows = await project.workflows();
  const id = workflowId.run(project.state.project, run);
  for (;;) {
    const live = await workflows.status('run', id);
    if (live) {
      return hasEnded(live)
        ? live
        : withDiskState(await withLiveDetail(live, workflows, record.context), project.state);
    }
    if (await workflows.isRunning(id)) continue;
    const latest = project.records.read(run);
    return viewOfRun(hasEnded(latest) ? latest : await closeAbandoned(project, structuredClone(latest)));
  }
}

/** A record is a new object whenever its file has changed, so its summary is built only once. */
function viewOfEndedRun(record: RunState): RunView {
  const view = endedViews.get(record) ?? viewOfRun(record);
  endedViews.set(record, view);
  return { ...view };
}

/**
 * Marks as failed a run whose workflow was terminated or is on another server. The team branch still shows what landed,
 * so a retry repeats no landed task.
 */
async function closeAbandoned({ repository, records }: Project, run: RunState): Promise<RunState> {
  await syncLandedTasks(repository, run);
  endRun(run, 'failed', 'its workflow was ended from outside Swarm, or is not on this Temporal server', Date.now());
  // Reports need the catalogue of translations, which most commands can start without.
  const { writeReport } = await import('../../records/report/write.js');
  await writeReport(repository.root, run);
  await records.save(run);
  return run;
}

export async function syncLandedTasks(repository: Repository, run: RunState): Promise<void> {
  const tip = await repository.branch(run.context.branch);
  markLandedTasks(run, tip ? await landedIn(repository, tip.commit) : []);
}
