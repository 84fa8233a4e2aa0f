import { readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Lets one process at a time install and build. The lock is a symbolic link to its holder's pid. A link is created
 * atomically, so a lock left by an interrupted build is always recognised.
 * @param {string} lock
 * @param {() => void} action
 */
export async function withBuildLock(lock, action) {
  while (!tryToAcquire(lock)) await sleep(200);
  try {
    action();
  } finally {
    rmSync(lock, { force: true });
  }
}

/** @param {string} lock */
function tryToAcquire(lock) {
  try {
    symlinkSync(String(process.pid), lock);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  try {
    process.kill(Number(readlinkSync(lock)), 0);
  } catch (error) {
    if (codeOf(error) === 'ESRCH') rmSync(lock, { force: true });
  }
  return false;
}

/** @param {unknown} error */
function codeOf(error) {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}
