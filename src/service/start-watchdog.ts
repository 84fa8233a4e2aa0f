import { packagePath } from '../files/package-path.js';
import { spawnDaemon } from '../process/daemon.js';
import { markerTime } from '../state/marker-files.js';
import { runningDaemon, writePid } from '../state/pid-files.js';
import type { StateFolder } from '../state/state-folder.js';

const ENTRY = packagePath('dist/bin/watchdog.js');
/** It has nothing to do quickly, and so can do with less memory. */
const LOW_MEMORY_FLAGS = ['--max-semi-space-size=1', '--no-opt', '--single-threaded-gc'];

/** The service's side: it starts the watchdog if there is none. */
export async function ensureWatchdog(state: StateFolder): Promise<void> {
  if (runningDaemon(state, 'watchdog') || markerTime(state, 'down') !== undefined) return;
  const { identity } = await spawnDaemon(process.execPath, [...LOW_MEMORY_FLAGS, ENTRY, state.repositoryRoot], {
    cwd: state.path,
    log: state.file('service.log'),
  });
  if (identity) writePid(state, 'watchdog', identity);
}
