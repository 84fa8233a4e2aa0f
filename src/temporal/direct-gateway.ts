import {
  QueryRejectedError,
  WorkflowExecutionAlreadyStartedError,
  WorkflowNotFoundError,
  type Client,
} from '@temporalio/client';
import { UserError } from '../core/errors.js';
import { taskQueue, workflowId } from '../core/ids.js';
import type { StatusOf } from '../core/messages/status-query.js';
import type { RunState } from '../core/run/state.js';
import { clip } from '../core/text.js';
import { isRunning, queryStatus, WORKFLOW_TASK_TIMEOUT } from './connection.js';
import type { WorkflowGateway } from './gateway.js';
import { sharedWorkflow, startOptions } from './shared-workflows.js';

export class DirectGateway implements WorkflowGateway {
  constructor(private readonly client: Client) {}

  async startRun(run: RunState): Promise<void> {
    const {
      title,
      context: { request, ...context },
      ...rest
    } = run;
    const { project, run: id } = context;
    try {
      await this.client.workflow.start('runWorkflow', {
        workflowId: workflowId.run(project, id),
        taskQueue: taskQueue.coordinator(project),
        // Temporal's Web UI shows the keys in this order.
        args: [{ title, context: { request, ...context }, ...rest } satisfies RunState],
        staticSummary: clip(title, 100),
        staticDetails: clip(request, 4000) || undefined,
        workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      });
    } catch (error) {
      throw error instanceof WorkflowExecutionAlreadyStartedError
        ? new UserError(`Run ${id} is running already.`)
        : error;
    }
  }

  status<Kind extends keyof StatusOf>(kind: Kind, id: string): Promise<StatusOf[Kind] | undefined> {
    return ifRunning(queryStatus(this.client, kind, id));
  }

  isRunning(id: string): Promise<boolean> {
    return isRunning(this.client, id);
  }

  async signal(id: string, { name }: { name: string }, body: unknown): Promise<boolean> {
    const sending = this.client.workflow.getHandle(id).signal(name, { key: crypto.randomUUID(), body });
    return (await ifRunning(sending.then(() => true))) ?? false;
  }

  async startProject(project: string): Promise<void> {
    const shared = sharedWorkflow.project(project);
    await this.client.workflow.start(shared.type, startOptions(project, shared));
  }

  async tellProject(project: string, { name }: { name: string }, body: unknown): Promise<void> {
    const shared = sharedWorkflow.project(project);
    const message = { signal: name, signalArgs: [{ key: crypto.randomUUID(), body }] };
    await this.client.workflow.signalWithStart(shared.type, { ...startOptions(project, shared), ...message });
  }

  async cancel(id: string): Promise<void> {
    await ifRunning(this.client.workflow.getHandle(id).cancel());
  }
}

function ifRunning<T>(call: Promise<T>): Promise<T | undefined> {
  return call.catch((error: unknown) => {
    if (error instanceof WorkflowNotFoundError || error instanceof QueryRejectedError) return undefined;
    throw error;
  });
}
