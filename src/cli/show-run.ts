import type { RunView, SwarmClient } from '../client/index.js';
import { EXIT, exitCodeOf } from './exit-codes.js';
import type { Invocation } from './invocation.js';
import { followWithProgress } from './progress.js';
import { renderRun } from './render/run.js';

export function runSummaryLines(invocation: Invocation, run: RunView): string[] {
  return renderRun(run, { colors: invocation.colors, suggest: (args) => invocation.suggest(args) });
}

/** For commands that only show or control a run: they exit with 0, whatever the run's outcome. */
export function showRun(invocation: Invocation, run: RunView): void {
  invocation.finish(run, () => runSummaryLines(invocation, run), EXIT.done);
}

/** Follows a run and exits with its outcome. With `detach`, shows the current status without waiting. */
export async function followRun(
  invocation: Invocation,
  client: SwarmClient,
  id: string,
  { detach = false } = {},
): Promise<void> {
  if (detach) {
    showRun(invocation, await client.status(id));
    return;
  }
  const run = await followWithProgress(invocation, client, id);
  invocation.finish(run, () => runSummaryLines(invocation, run), exitCodeOf(run.status));
}
