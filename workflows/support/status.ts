import { defineQuery, proxySinks, setCurrentDetails, setHandler, workflowInfo } from '@temporalio/workflow';
import type { ServiceSinks } from '../../src/core/messages/sinks.js';
import { STATUS_QUERY, type StatusAnswer, type StatusOf } from '../../src/core/messages/status-query.js';
import { clip } from '../../src/core/text.js';

/** All workflows share this module, so it must hold no state. Each workflow has its own global object. */
const workflowGlobals = globalThis as { publishStatus?: () => void };

export function exposeStatus<Kind extends keyof StatusOf>(kind: Kind, status: () => StatusOf[Kind]): void {
  setHandler(defineQuery<StatusAnswer<Kind>>(STATUS_QUERY), () => ({ status_answer: status() }));
  workflowGlobals.publishStatus = () => sinks().status.publish(kind, status());
}

/** Sends the status to the service's cache, so that the service needs no query to keep `.doc/` up to date. */
export function publishStatus(): void {
  // A replay calls no sink, so building the status would only slow it down.
  if (!workflowInfo().unsafe.isReplaying) workflowGlobals.publishStatus?.();
}

/** The text is shown on the workflow's page in the Temporal Web UI. */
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
