import { isChangelog } from '../merge/changelog.js';
import type { CheckFailure, MergedFile, Verdict } from './merge-queue.js';

/**
 * Decides whose fault a failed check is. `onBranch` is the failure on the newest branch, and `alone` is the failure, if
 * any, on the commit that the agent started from.
 */
export function verdictAfterFailure(
  onBranch: CheckFailure,
  alone: CheckFailure | null,
  merged: readonly MergedFile[],
): Verdict {
  const suspects = merged.map(({ path }) => path).filter((path) => !isChangelog(path));
  // Swarm's own merge may have added errors, and the agent will not find those in its files.
  if (alone) return { ...(suspects.length > 0 ? alone : onBranch), outcome: 'check_failed' };
  if (suspects.length > 0) return { outcome: 'conflict', paths: suspects, refused: onBranch };
  return { ...onBranch, outcome: 'check_failed', passesAlone: true };
}
