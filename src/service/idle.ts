import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { currentSettings } from '../config/settings-files.js';
import type { Repository } from '../git/repository.js';
import { isKeptAlive } from '../service-control/keep-alive.js';
import { announceReady, announceStopping, type ServiceRecord } from '../service-control/service-record.js';
import { markerTime } from '../state/marker-files.js';
import { readPid } from '../state/pid-files.js';
import type { StateFolder } from '../state/state-folder.js';

const POLL_INTERVAL_MS = 5000;

/** Resolves, with the reason, when the service is no longer needed. */
export async function untilUnneeded(
  state: StateFolder,
  repository: Repository,
  record: ServiceRecord,
  isNeeded: () => Promise<boolean>,
): Promise<string> {
  const { idle } = (await currentSettings(state)).limits;
  let busyAt = Date.now();
  const isQuiet = () =>
    markerTime(state, 'up') === undefined && Date.now() - Math.max(busyAt, markerTime(state, 'use') ?? 0) >= idle;
  const isIdle = async () => {
    if (isQuiet() && (isKeptAlive(state) || (await isNeeded().catch(() => true)))) busyAt = Date.now();
    return isQuiet();
  };
  for (;;) {
    await sleep(Math.min(idle, POLL_INTERVAL_MS), undefined, { ref: false });
    if (!existsSync(repository.gitDir)) return 'the repository is gone';
    if (readPid(state, 'service')?.pid !== process.pid) {
      return 'its state folder is gone, or belongs to another service';
    }
    if (!(await isIdle())) continue;

    // A command writes its keep-alive file and then reads the service's record. This code does the reverse, so
    // at least one of the two sees the other.
    announceStopping(state);
    if (await isIdle()) return 'it is idle';
    announceReady(state, record);
  }
}
