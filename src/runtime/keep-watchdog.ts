import { fileURLToPath } from 'node:url';
import type { StateFolder } from '../store/state-folder.js';
import { spawnDaemon } from './daemon.js';
import { living, markedAt, writePid } from './service-record.js';

const ENTRY = fileURLToPath(new URL('../../workers/watchdog.js', import.meta.url));

/** The service's side: it starts the watchdog if there is none. */
export async function keepWatchdog(state: StateFolder): Promise<void> {
  if (living(state, 'watchdog') || markedAt(state, 'down') !== undefined) return;
  const { identity } = await spawnDaemon(process.execPath, [ENTRY, state.repositoryRoot], {
    cwd: state.path,
    log: state.file('service.log'),
  });
  if (identity) writePid(state, 'watchdog', identity);
}
