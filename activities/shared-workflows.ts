import { Context } from '@temporalio/activity';
import { UserError } from '../src/core/errors.js';
import { callUpdate, type Message } from '../src/core/messages/signals.js';
import type { RunContext } from '../src/core/run/context.js';
import { isRunning } from '../src/temporal/connection.js';
import { sharedWorkflow, startOptions, type SharedWorkflow } from '../src/temporal/shared-workflows.js';
import type { Dependencies } from './dependencies.js';

/** Shorter than the timeout of the workflow task, which waits for this call. */
const CALL_TIMEOUT_MS = 2000;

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

    /** Resolves to the immediate replies, or to null if the call failed or timed out, as when the service is stopping. */
    callWorkflow(
      id: string,
      message: Message & { from: string },
      { hasReply }: { hasReply: boolean },
    ): Promise<Message[] | null> {
      const { client } = Context.current();
      const handle = client.workflow.getHandle(id);
      const { name, key, body } = message;
      // An update waits until its receiver has run a workflow task. A signal waits only until the server has stored it.
      const call = () =>
        hasReply
          ? handle.executeUpdate<Message[], [Message]>(callUpdate.name, { args: [message] })
          : handle.signal(name, { key, body }).then(() => []);
      return client.withDeadline(Date.now() + CALL_TIMEOUT_MS, call).catch(() => null);
    },

    async closedWorkflows(ids: string[]): Promise<string[]> {
      const running = await Promise.all(ids.map((id) => isRunning(temporal, id)));
      return ids.filter((_, index) => !running[index]);
    },
  };
}
