import { packagePath } from '../files/package-path.js';
import { spawnDaemon } from '../process/daemon.js';
import { markerTime } from '../state/marker-files.js';
import { runningDaemon, writePid } from '../state/pid-files.js';
import type { StateFolder } from '../state/state-folder.js';

const ENTRY = packagePath('dist/bin/watchdog.js');
/** The watchdog does not need to be fast, so it can use less memory. */
const LOW_MEMORY_FLAGS = ['--max-semi-space-size=1', '--no-opt', '--single-threaded-gc'];

/** The service calls this to start the watchdog if none is running. */
export async function ensureWatchdog(state: StateFolder): Promise<void> {
  if (runningDaemon(state, 'watchdog') || markerTime(state, 'down') !== undefined) return;
  const { identity } = await spawnDaemon(process.execPath, [...LOW_MEMORY_FLAGS, ENTRY, state.repositoryRoot], {
    cwd: state.path,
    log: state.file('service.log'),
  });
  if (identity) writePid(state, 'watchdog', identity);
}
