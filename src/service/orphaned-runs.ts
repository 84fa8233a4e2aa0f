import type { Project } from '../client/project.js';
import { workflowId } from '../core/ids.js';
import { hasEnded } from '../core/run/state.js';
import type { RunView } from '../core/views/run-view.js';
import { RunLog } from '../state/run-log.js';

/**
 * Anyone who can reach Temporal can terminate a shared workflow. A run would then wait for its answers for ever.
 * This cancels such a run, which saves its work.
 */
export async function cancelOrphanedRuns(project: Project, runs: readonly RunView[]): Promise<void> {
  const workflows = await project.workflows();
  const { state } = project;
  for (const { run, branch } of runs.filter((each) => !hasEnded(each))) {
    const own = workflowId.run(state.project, run);
    const shared = [
      workflowId.project(state.project),
      workflowId.leases(state.project, branch),
      workflowId.landing(state.project, branch),
    ];
    const running = await Promise.all(shared.map((id) => workflows.isRunning(id)));
    const ended = shared.find((_, index) => !running[index]);
    if (ended === undefined || !(await workflows.isRunning(own))) continue;
    new RunLog(state, run).step(
      'run',
      `cancelled, since the workflow ${ended} was ended from outside Swarm; run \`swarm retry ${run}\` to continue`,
    );
    await workflows.cancel(own);
  }
}
