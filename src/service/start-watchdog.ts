import { inPackage } from '../files/package-path.js';
import { spawnDaemon } from '../process/daemon.js';
import { markedAt } from '../state/marker-files.js';
import { living, writePid } from '../state/pid-files.js';
import type { StateFolder } from '../state/state-folder.js';

const ENTRY = inPackage('dist/bin/watchdog.js');
/** It has nothing to do quickly, and so can do with less memory. */
const FRUGAL = ['--max-semi-space-size=1', '--no-opt', '--single-threaded-gc'];

/** The service's side: it starts the watchdog if there is none. */
export async function keepWatchdog(state: StateFolder): Promise<void> {
  if (living(state, 'watchdog') || markedAt(state, 'down') !== undefined) return;
  const { identity } = await spawnDaemon(process.execPath, [...FRUGAL, ENTRY, state.repositoryRoot], {
    cwd: state.path,
    log: state.file('service.log'),
  });
  if (identity) writePid(state, 'watchdog', identity);
}
