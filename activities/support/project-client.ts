import type { Client } from '@temporalio/client';
import { workflowId } from '../../src/core/ids.js';
import type { Signal } from '../../src/core/messages/signals.js';
import type { StatusOf } from '../../src/core/messages/status-query.js';
import { queryStatus } from '../../src/temporal/connection.js';

/** An activity's connection to the project workflow. */
export class ProjectClient {
  readonly #id: string;

  constructor(
    private readonly temporal: Client,
    project: string,
  ) {
    this.#id = workflowId.project(project);
  }

  /** No worker answers a query while the service is stopping, so the caller must be able to abort it. */
  status(signal: AbortSignal): Promise<StatusOf['project']> {
    return this.temporal.withAbortSignal(signal, () => queryStatus(this.temporal, 'project', this.#id));
  }

  signal<Body>(signal: Signal<Body>, body: Body, to = this.#id): Promise<void> {
    return this.temporal.workflow.getHandle(to).signal(signal.name, { key: crypto.randomUUID(), body });
  }

  /** The project handles the signal once, however often it is sent with the same `key`. */
  signalOnce<Body>(signal: Signal<Body>, body: Body, key: string): Promise<void> {
    return this.temporal.workflow.getHandle(this.#id).signal(signal.name, { key, body });
  }
}
