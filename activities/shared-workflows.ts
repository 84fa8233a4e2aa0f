import { Context } from '@temporalio/activity';
import { UserError } from '../src/core/errors.js';
import { callUpdate, type Message } from '../src/core/messages/signals.js';
import type { RunContext } from '../src/core/run/context.js';
import { isRunning } from '../src/temporal/connection.js';
import { sharedWorkflow, startOptions, type SharedWorkflow } from '../src/temporal/shared-workflows.js';
import type { Dependencies } from './dependencies.js';

/** Within the time that a workflow task has. */
const CALL_LIMIT_MS = 2000;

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

    /** Null if there was no answer in time, as when the service is stopping. */
    callWorkflow(id: string, letter: Message & { from: string }): Promise<Message[] | null> {
      // The worker's own connection, which is the lighter.
      const { client } = Context.current();
      const call = () =>
        client.workflow.getHandle(id).executeUpdate<Message[], [Message]>(callUpdate.name, { args: [letter] });
      return client.withDeadline(Date.now() + CALL_LIMIT_MS, call).catch(() => null);
    },

    async closedWorkflows(ids: string[]): Promise<string[]> {
      const running = await Promise.all(ids.map((id) => isRunning(temporal, id)));
      return ids.filter((_, index) => !running[index]);
    },
  };
}
