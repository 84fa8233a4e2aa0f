import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Repository } from '../git/repository.js';
import { settingsInForce } from '../store/settings-files.js';
import type { StateFolder } from '../store/state-folder.js';
import { markedAt, readPid } from './service-record.js';

const LOOK_EVERY_MS = 5000;

/** Resolves, with the reason, when the service is no longer needed. */
export async function untilUnneeded(
  state: StateFolder,
  repository: Repository,
  isNeeded: () => Promise<boolean>,
): Promise<string> {
  const { idle } = (await settingsInForce(state)).limits;
  let busyAt = Date.now();
  for (;;) {
    await sleep(Math.min(idle, LOOK_EVERY_MS), undefined, { ref: false });
    if (!existsSync(repository.gitDir)) return 'the repository is gone';
    if (readPid(state, 'service')?.pid !== process.pid) {
      return 'its state folder is gone, or belongs to another service';
    }

    const isQuiet = () => Date.now() - Math.max(busyAt, markedAt(state, 'use') ?? 0) >= idle;
    if (markedAt(state, 'up') !== undefined || !isQuiet()) continue;
    if (await isNeeded().catch(() => true)) busyAt = Date.now();
    if (isQuiet()) return 'it is idle';
  }
}
