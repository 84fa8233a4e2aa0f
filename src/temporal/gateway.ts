import type { Signal } from '../core/messages/signals.js';
import type { RunState } from '../core/run/state.js';
import type { StatusSource } from '../core/views/live-view.js';

/** The calls that the client makes to Temporal, either directly or through the service's relay. */
export interface WorkflowGateway extends StatusSource {
  startRun(run: RunState): Promise<void>;
  isRunning(id: string): Promise<boolean>;
  /** Resolves to false if the workflow has ended. */
  signal<Body>(id: string, signal: Signal<Body>, body: Body): Promise<boolean>;
  /** Signals the project workflow, and starts it first if no run has done so yet. */
  tellProject<Body>(project: string, signal: Signal<Body>, body: Body): Promise<void>;
  cancel(id: string): Promise<void>;
}
