import { taskQueue, workflowId } from '../src/core/ids.js';
import type { RunContext } from '../src/core/run.js';
import { clip } from '../src/core/text.js';
import { isRunning, WORKFLOW_TASK_TIMEOUT } from '../src/runtime/connection.js';
import type { Dependencies } from './dependencies.js';

export function createSharedWorkflowActivities({ temporal }: Dependencies) {
  return {
    /** The workflows that all runs share are started by the first run that needs them. */
    async startSharedWorkflows({ project, branch }: Pick<RunContext, 'project' | 'branch'>): Promise<void> {
      const start = (type: string, id: string, summary: string, input: object) =>
        temporal.workflow.start(type, {
          workflowId: id,
          args: [input],
          staticSummary: clip(summary, 100),
          taskQueue: taskQueue.coordinator(project),
          workflowIdConflictPolicy: 'USE_EXISTING',
          workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
        });
      await Promise.all([
        start('projectWorkflow', workflowId.project(project), "The queue of runs, and the agents' slots", {}),
        start('leasesWorkflow', workflowId.leases(project, branch), `File leases on ${branch}`, {}),
        start('landingWorkflow', workflowId.landing(project, branch), `The merge queue of ${branch}`, {
          project,
          branch,
        }),
      ]);
    },

    async closedWorkflows(ids: string[]): Promise<string[]> {
      const running = await Promise.all(ids.map((id) => isRunning(temporal, id)));
      return ids.filter((_, index) => !running[index]);
    },
  };
}
