import {
  QueryRejectedError,
  WorkflowExecutionAlreadyStartedError,
  WorkflowNotFoundError,
  type Client,
} from '@temporalio/client';
import { isAlive } from '../agents/process/end.js';
import { UserError } from '../core/errors.js';
import { taskQueue, workflowId } from '../core/ids.js';
import type { StatusSource } from '../core/live-view.js';
import type { Signal, StatusOf } from '../core/messages.js';
import type { RunState } from '../core/run.js';
import { clip } from '../core/text.js';
import { connectClient, isRunning, queryStatus, WORKFLOW_TASK_TIMEOUT } from '../runtime/connection.js';
import type { ServiceRecord } from '../runtime/service-record.js';
import { sharedWorkflow, startOptions } from '../runtime/shared-workflows.js';
import type { StateFolder } from '../store/state-folder.js';

const LOOK_FOR_SERVICE_MS = 250;

/** The client's only contact with Temporal. */
export class Workflows implements StatusSource {
  private constructor(
    readonly record: ServiceRecord,
    private readonly client: Client,
  ) {}

  static async connect(state: StateFolder, record: ServiceRecord): Promise<Workflows> {
    return new Workflows(record, await connectClient(state, record.endpoint));
  }

  async startRun(run: RunState): Promise<void> {
    const { project, run: id, request } = run.context;
    try {
      await this.#call(() =>
        this.client.workflow.start('runWorkflow', {
          workflowId: workflowId.run(project, id),
          taskQueue: taskQueue.coordinator(project),
          args: [run],
          staticSummary: clip(run.title, 100),
          staticDetails: clip(request, 4000) || undefined,
          workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
        }),
      );
    } catch (error) {
      throw error instanceof WorkflowExecutionAlreadyStartedError
        ? new UserError(`Run ${id} is running already.`)
        : error;
    }
  }

  /** Undefined unless the workflow is running. */
  status<Kind extends keyof StatusOf>(kind: Kind, id: string): Promise<StatusOf[Kind] | undefined> {
    return this.#ifRunning(() => queryStatus(this.client, kind, id));
  }

  isRunning(id: string): Promise<boolean> {
    return this.#call(() => isRunning(this.client, id));
  }

  /** False if the workflow has ended. */
  async signal<Body>(id: string, signal: Signal<Body>, body: Body): Promise<boolean> {
    const message = { key: crypto.randomUUID(), body };
    return (
      (await this.#ifRunning(() =>
        this.client.workflow
          .getHandle(id)
          .signal(signal.name, message)
          .then(() => true),
      )) ?? false
    );
  }

  async startProject(project: string): Promise<void> {
    const shared = sharedWorkflow.project(project);
    await this.#call(() => this.client.workflow.start(shared.type, startOptions(project, shared)));
  }

  /** Starts the project's workflow if no run has done so yet. */
  async tellProject<Body>(project: string, signal: Signal<Body>, body: Body): Promise<void> {
    const shared = sharedWorkflow.project(project);
    const message = { signal: signal.name, signalArgs: [{ key: crypto.randomUUID(), body }] };
    await this.#call(() =>
      this.client.workflow.signalWithStart(shared.type, { ...startOptions(project, shared), ...message }),
    );
  }

  async cancel(id: string): Promise<void> {
    await this.#ifRunning(() => this.client.workflow.getHandle(id).cancel());
  }

  close(): Promise<void> {
    return this.client.connection.close();
  }

  async #ifRunning<T>(call: () => Promise<T>): Promise<T | undefined> {
    try {
      return await this.#call(call);
    } catch (error) {
      if (error instanceof WorkflowNotFoundError || error instanceof QueryRejectedError) return undefined;
      throw error;
    }
  }

  /** A query that no worker answers would otherwise wait for a minute. */
  async #call<T>(call: () => Promise<T>): Promise<T> {
    const abort = new AbortController();
    const watch = setInterval(() => {
      if (!isAlive(this.record.service)) abort.abort();
    }, LOOK_FOR_SERVICE_MS);
    try {
      return await this.client.withAbortSignal(abort.signal, call);
    } finally {
      clearInterval(watch);
    }
  }
}
