import { statfsSync } from 'node:fs';
import { messageOf } from '../core/errors.js';
import { needFor } from '../core/run/needs.js';
import { hasEnded } from '../core/run/state.js';
import type { RunView } from '../core/views/run-view.js';
import { markerTime } from './marker-files.js';
import type { StateFolder } from './state-folder.js';

/** Work stops while there is still room for Temporal to record that. */
const LEAST_FREE_BYTES = 16 * 1024 * 1024;

/** What work must wait for; null if there is room. */
export function diskSpaceProblem(state: StateFolder): string | null {
  for (const path of [state.path, state.repositoryRoot]) {
    const free = freeBytes(path);
    if (free < LEAST_FREE_BYTES) {
      return `space on the disk of ${path}, which is full (${Math.floor(free / 2 ** 20)} MB free)`;
    }
  }
  return null;
}

/** A quota, or another disk, can be full where these two are not. */
export function isDiskFullError(error: unknown): boolean {
  return /ENOSPC|EDQUOT|No space left on device|Disk quota exceeded/i.test(messageOf(error));
}

/** A run that is held up by a full disk shows as paused. It goes on by itself once there is room. */
export function withDiskState(run: RunView, state: StateFolder): RunView {
  const failedWrite =
    (markerTime(state, 'full-disk') ?? 0) > Date.now() ? "space on a full disk; the run's log has the error" : null;
  const lack = hasEnded(run) ? null : (diskSpaceProblem(state) ?? failedWrite);
  if (lack === null) return run;
  return {
    ...run,
    status: 'paused',
    waiting_for: lack,
    needs: needFor({ id: 'disk', kind: 'disk', question: 'Free some space.' }),
  };
}

function freeBytes(path: string): number {
  try {
    const { blocks, bavail, bsize } = statfsSync(path);
    // Some file systems give no figures.
    return blocks === 0 ? Infinity : bavail * bsize;
  } catch {
    return Infinity;
  }
}
