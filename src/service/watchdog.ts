// Restarts the service if it or its Temporal has died or hangs. It runs as a separate process, and loads few modules.
import { existsSync } from 'node:fs';
import { connect } from 'node:http2';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../core/errors.js';
import { writeAtomically } from '../files/text-file.js';
import { isAlive } from '../process/terminate.js';
import { readyService } from '../service-control/service-record.js';
import { diskSpaceProblem } from '../state/disk.js';
import { markerTime } from '../state/marker-files.js';
import { readPid, runningDaemon, stopDaemon } from '../state/pid-files.js';
import type { StateFolder } from '../state/state-folder.js';

export const HEARTBEAT_MS = 1000;
const POLL_MS = 100;
/** Counted in polls and not by the clock, so that a machine's sleep is not mistaken for a hang. */
const POLLS_UNTIL_HUNG = { running: 100, starting: 600 };
/** The delay before each restart of a service that keeps failing with an error. */
const BACK_OFF_MS = [500, 1000, 2000, 4000];
/** A service that was killed is restarted immediately, unless that happens this often. */
const MAX_RESTARTS = { count: 30, withinMs: 120_000 };
const HEALTHY_AFTER_MS = 60_000;

/** Resolves, with the reason, when the watchdog should exit. */
export async function watch(state: StateFolder, log: (text: string) => void): Promise<string> {
  let failures = 0;
  let restarts: number[] = [];
  const isWanted = () =>
    readPid(state, 'watchdog')?.pid === process.pid &&
    markerTime(state, 'down') === undefined &&
    existsSync(state.repositoryRoot);

  for (;;) {
    const began = performance.now();
    const { cause, wasReady } = await untilServiceEnds(state, isWanted);
    // A full disk does not count as a failure of the service, which could not start on it anyway.
    const lackedSpace = diskSpaceProblem(state) !== null;
    while (isWanted() && diskSpaceProblem(state) !== null) await sleep(HEARTBEAT_MS);
    if (!isWanted()) return 'it is no longer wanted';

    const error = state.read('service.error');
    const now = performance.now();
    if (now - began > HEALTHY_AFTER_MS || lackedSpace || (wasReady && error === null)) failures = 0;
    const delayMs = error === null && wasReady ? 0 : BACK_OFF_MS[failures++];
    restarts = [...restarts.filter((at) => now - at < MAX_RESTARTS.withinMs), now];
    if (delayMs === undefined || restarts.length > MAX_RESTARTS.count) {
      const reason = `The watchdog gave up on the service, which kept stopping: ${error ?? cause}`;
      await writeAtomically(state.file('watchdog.error'), reason);
      return reason;
    }

    log(`Restarting the service, since ${error === null ? cause : `it failed: ${error}`}`);
    await sleep(delayMs);
    const { launch } = await import('../service-control/start-stop.js');
    await launch(state, state.repositoryRoot, log, { byWatchdog: true }).catch((cause: unknown) =>
      log(messageOf(cause)),
    );
  }
}

async function untilServiceEnds(
  state: StateFolder,
  isWanted: () => boolean,
): Promise<{ cause: string; wasReady: boolean }> {
  const service = runningDaemon(state, 'service');
  const silence = { service: 0, temporal: 0 };
  const exit = { cause: 'it has died', wasReady: false };
  let lastHeartbeat: number | undefined;

  for (let polls = 0; service && isAlive(service); polls++) {
    await sleep(POLL_MS);
    silence.service++;
    if (polls % (HEARTBEAT_MS / POLL_MS) !== 0 && exit.wasReady) continue;
    if (!isWanted()) break;
    const endpoint = readyService(state)?.endpoint;
    exit.wasReady ||= endpoint !== undefined;
    if (lastHeartbeat !== (lastHeartbeat = markerTime(state, 'pulse'))) silence.service = 0;
    silence.temporal = endpoint?.embedded ? silence.temporal + HEARTBEAT_MS / POLL_MS : 0;
    if (endpoint?.embedded) ping(endpoint.address, () => (silence.temporal = 0));

    const hung = (['service', 'temporal'] as const).find(
      (role) => silence[role] > POLLS_UNTIL_HUNG[exit.wasReady ? 'running' : 'starting'],
    );
    if (!hung) continue;
    exit.cause = `${hung === 'service' ? 'it' : 'its Temporal'} has hung`;
    await stopDaemon(state, hung, 0);
  }
  return exit;
}

/** The kernel accepts connections even for a stopped process, so only the server's first HTTP/2 frame is an answer. */
function ping(address: string, onAnswer: () => void): void {
  const session = connect(`http://${address}`)
    .on('error', () => undefined)
    .on('remoteSettings', () => {
      onAnswer();
      session.close();
    });
  session.setTimeout(5 * HEARTBEAT_MS, () => session.destroy());
}
