import { UserError } from '../src/core/errors.js';
import type { RunContext } from '../src/core/run.js';
import { isRunning } from '../src/runtime/connection.js';
import { sharedWorkflow, startOptions, type SharedWorkflow } from '../src/runtime/shared-workflows.js';
import type { Dependencies } from './dependencies.js';

export function createSharedWorkflowActivities({ temporal, records }: Dependencies) {
  return {
    /** The workflows that all runs share are started by the first run that needs them. */
    async startSharedWorkflows({ project, branch, run, pass }: RunContext): Promise<void> {
      if (records.hasFinished(run, pass)) throw new UserError(`run ${run} has ended`);
      const start = (shared: SharedWorkflow) => temporal.workflow.start(shared.type, startOptions(project, shared));
      await Promise.all([
        start(sharedWorkflow.project(project)),
        start(sharedWorkflow.leases(project, branch)),
        start(sharedWorkflow.landing(project, branch)),
      ]);
    },

    async closedWorkflows(ids: string[]): Promise<string[]> {
      const running = await Promise.all(ids.map((id) => isRunning(temporal, id)));
      return ids.filter((_, index) => !running[index]);
    },
  };
}
