import { statfsSync } from 'node:fs';
import { messageOf } from '../core/errors.js';
import { needFor } from '../core/run/needs.js';
import { hasEnded } from '../core/run/state.js';
import type { RunView } from '../core/views/run-view.js';
import { markerTime } from './marker-files.js';
import type { StateFolder } from './state-folder.js';

/** Work pauses while Temporal still has enough disk space to record the pause. */
const MIN_FREE_BYTES = 16 * 1024 * 1024;

/** Describes the disk space that work must wait for; null if there is enough space. */
export function diskSpaceProblem(state: StateFolder): string | null {
  for (const path of [state.path, state.worktrees, state.repositoryRoot]) {
    const free = freeBytes(path);
    if (free < MIN_FREE_BYTES) {
      return `space on the disk of ${path}, which is full (${Math.floor(free / 2 ** 20)} MB free)`;
    }
  }
  return null;
}

/** A write can fail even if `diskSpaceProblem` finds nothing, because of a quota or another full disk. */
export function isDiskFullError(error: unknown): boolean {
  return /ENOSPC|EDQUOT|No space left on device|Disk quota exceeded/i.test(messageOf(error));
}

/** A run that is blocked by a full disk is shown as paused. It resumes by itself when there is space. */
export function withDiskState(run: RunView, state: StateFolder): RunView {
  const failedWrite =
    (markerTime(state, 'full-disk') ?? 0) > Date.now() ? "space on a full disk; the run's log has the error" : null;
  const problem = hasEnded(run) ? null : (diskSpaceProblem(state) ?? failedWrite);
  if (problem === null) return run;
  return {
    ...run,
    status: 'paused',
    waiting_for: problem,
    needs: needFor({ id: 'disk', kind: 'disk', question: 'Free some space.' }),
  };
}

function freeBytes(path: string): number {
  try {
    const { blocks, bavail, bsize } = statfsSync(path);
    // Some file systems do not report their size.
    return blocks === 0 ? Infinity : bavail * bsize;
  } catch {
    return Infinity;
  }
}
