import { copyFile, stat, truncate } from 'node:fs/promises';
import type { StateFolder } from '../state/state-folder.js';

const MAX_BYTES = 5 * 1024 * 1024;

/** The service and Temporal hold their logs open, so a large log is copied and then truncated. */
export async function rotateLogs(state: StateFolder): Promise<void> {
  for (const path of ['service.log', 'temporal.log'].map((name) => state.file(name))) {
    if (((await stat(path).catch(() => null))?.size ?? 0) <= MAX_BYTES) continue;
    await copyFile(path, `${path}.1`);
    await truncate(path);
  }
}
