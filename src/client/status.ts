import { workflowId } from '../core/ids.js';
import { withDetail } from '../core/live-view.js';
import { endRun, hasEnded, type RunState } from '../core/run.js';
import { viewOfRun, type RunView } from '../core/views.js';
import { landedIn } from '../git/history.js';
import { writeReport } from '../store/report/write.js';
import type { Project } from './project.js';

/** A run that has ended is read from its record, with no need of the service. */
export async function statusOf(project: Project, record: RunState): Promise<RunView> {
  if (hasEnded(record)) return viewOfRun(record);
  const { run } = record.context;
  const workflows = await project.workflows();
  const id = workflowId.run(project.state.project, run);
  for (;;) {
    const live = await workflows.status('run', id);
    if (live) return hasEnded(live) ? live : withDetail(live, workflows, record.context);
    if (await workflows.isRunning(id)) continue;
    const latest = project.records.read(run);
    return viewOfRun(hasEnded(latest) ? latest : await closeAbandoned(project, structuredClone(latest)));
  }
}

/** The workflow was terminated, or is on another server. The branch still shows what landed, so a retry repeats nothing. */
async function closeAbandoned({ repository, records }: Project, run: RunState): Promise<RunState> {
  const tip = await repository.branch(run.context.branch);
  for (const { commit, run: id, task: taskId } of tip ? await landedIn(repository, tip.commit) : []) {
    const task = id === run.context.run ? run.tasks.find((each) => each.id === taskId) : undefined;
    if (task) Object.assign(task, { status: 'landed', progress: { ...task.progress, commit } });
  }
  endRun(run, 'failed', 'its workflow was ended from outside Swarm, or is not on this Temporal server', Date.now());
  await writeReport(repository.root, run);
  await records.save(run);
  return run;
}
