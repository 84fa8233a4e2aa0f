// What the tools of the MCP server share.
import * as z from 'zod';
import type { RunView, SwarmClient } from '../client/index.js';

export const run = z.string().describe('The id of a run, or "last"');

/** Turns a call of the client into the handler of a tool. */
export type ToolHandler = <Input>(
  act: (client: SwarmClient, input: Input) => Promise<object>,
) => (input: Input) => Promise<{ content: { type: 'text'; text: string }[]; isError?: boolean }>;

/**
 * The caller may be a remote model, so the content of a private run is hidden. A run's id starts with words from the
 * request, so only the id's random suffix is shown.
 */
export function redactPrivateRun(view: RunView): object {
  return view.class === 'local_privacy'
    ? { run: view.run.slice(view.run.lastIndexOf('-') + 1), status: view.status, class: view.class }
    : view;
}
