import { defineQuery, proxySinks, setCurrentDetails, setHandler } from '@temporalio/workflow';
import type { ServiceSinks } from '../../src/core/messages/sinks.js';
import { STATUS_QUERY, type StatusAnswer, type StatusOf } from '../../src/core/messages/status-query.js';
import { clip } from '../../src/core/text.js';

/** Workflows share their modules, and so must keep nothing in them. Each has a global object of its own. */
const own = globalThis as { postStatus?: () => void };

export function exposeStatus<Kind extends keyof StatusOf>(kind: Kind, status: () => StatusOf[Kind]): void {
  setHandler(defineQuery<StatusAnswer<Kind>>(STATUS_QUERY), () => ({ status_answer: status() }));
  own.postStatus = () => sinks().status.publish(kind, status());
}

/** Tells the service, which keeps `.doc/` true without having to ask. */
export function publishStatus(): void {
  own.postStatus?.();
}

/** Shown on the workflow's page in the Temporal Web UI. */
export function showDetails(text: string): void {
  setCurrentDetails(clip(text, 6000));
  publishStatus();
}

/** Temporal allows a summary 400 bytes, and a character may take three. */
export function clipSummary(text: string): string {
  return clip(text, 100);
}

/** Adds a line to a run's log. A sink adds nothing to the history, so the wording can change freely. */
export function logStep(run: string, source: string, text: string): void {
  sinks().runLog.step(run, source, text);
}

export function sinks(): ServiceSinks {
  return proxySinks<ServiceSinks>();
}
