import type { Client } from '@temporalio/client';
import { workflowId } from '../../src/core/ids.js';
import type { Signal } from '../../src/core/messages/signals.js';
import type { StatusOf } from '../../src/core/messages/status-query.js';
import { queryStatus } from '../../src/temporal/connection.js';

/** An activity's way to the project's workflow. */
export class ProjectClient {
  readonly #id: string;

  constructor(
    private readonly temporal: Client,
    project: string,
  ) {
    this.#id = workflowId.project(project);
  }

  /** Nobody answers a query while the service is stopping, so it must be possible to give up. */
  status(signal: AbortSignal): Promise<StatusOf['project']> {
    return this.temporal.withAbortSignal(signal, () => queryStatus(this.temporal, 'project', this.#id));
  }

  signal<Body>(signal: Signal<Body>, body: Body, to = this.#id): Promise<void> {
    return this.temporal.workflow.getHandle(to).signal(signal.name, { key: crypto.randomUUID(), body });
  }
}
