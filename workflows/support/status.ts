import { defineQuery, proxySinks, setCurrentDetails, setHandler, type Sinks } from '@temporalio/workflow';
import { STATUS_QUERY, type StatusOf } from '../../src/core/messages.js';
import { clip } from '../../src/core/text.js';

export function answerStatus<Kind extends keyof StatusOf>(_kind: Kind, status: () => StatusOf[Kind]): void {
  setHandler(defineQuery<StatusOf[Kind]>(STATUS_QUERY), status);
}

/** Shown on the workflow's page in the Temporal Web UI. */
export function showDetails(text: string): void {
  setCurrentDetails(clip(text, 6000));
}

/** Temporal allows a summary 400 bytes, and a character may take three. */
export function summary(text: string): string {
  return clip(text, 100);
}

interface LogSinks extends Sinks {
  runLog: { note(run: string, source: string, text: string): void };
}

/** Adds a line to a run's log. A sink adds nothing to the history, so the wording can change freely. */
export function note(run: string, source: string, text: string): void {
  proxySinks<LogSinks>().runLog.note(run, source, text);
}
