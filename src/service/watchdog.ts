// Restarts a service that has died or hangs, or whose Temporal has. It is a process of its own, and loads little.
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
const LOOK_MS = 100;
/** Counted in looks, and not by the clock, so that a machine that has slept does not seem to have hung. */
const HUNG_LOOKS = { running: 100, starting: 600 };
/** Before each new try at a service that fails by itself. */
const BACK_OFF_MS = [500, 1000, 2000, 4000];
/** One that was killed is restarted at once, unless that keeps happening. */
const MOST_DEATHS = { count: 30, withinMs: 120_000 };
const HEALTHY_AFTER_MS = 60_000;

/** Resolves, with the reason, when there is nothing more for it to do. */
export async function watch(state: StateFolder, say: (text: string) => void): Promise<string> {
  let failures = 0;
  let deaths: number[] = [];
  const isWanted = () =>
    readPid(state, 'watchdog')?.pid === process.pid &&
    markerTime(state, 'down') === undefined &&
    existsSync(state.repositoryRoot);

  for (;;) {
    const began = performance.now();
    const { cause, wasReady } = await untilServiceEnds(state, isWanted);
    // That is no fault of the service's, and it could not start anyway.
    const lackedSpace = diskSpaceProblem(state) !== null;
    while (isWanted() && diskSpaceProblem(state) !== null) await sleep(HEARTBEAT_MS);
    if (!isWanted()) return 'it is no longer wanted';

    const error = state.read('service.error');
    const now = performance.now();
    if (now - began > HEALTHY_AFTER_MS || lackedSpace || (wasReady && error === null)) failures = 0;
    const delayMs = error === null && wasReady ? 0 : BACK_OFF_MS[failures++];
    deaths = [...deaths.filter((at) => now - at < MOST_DEATHS.withinMs), now];
    if (delayMs === undefined || deaths.length > MOST_DEATHS.count) {
      const reason = `The watchdog gave up on the service, which kept stopping: ${error ?? cause}`;
      await writeAtomically(state.file('watchdog.error'), reason);
      return reason;
    }

    say(`Restarting the service, since ${error === null ? cause : `it failed: ${error}`}`);
    await sleep(delayMs);
    const { launch } = await import('../service-control/start-stop.js');
    await launch(state, state.repositoryRoot, say, { byWatchdog: true }).catch((fault: unknown) =>
      say(messageOf(fault)),
    );
  }
}

async function untilServiceEnds(
  state: StateFolder,
  isWanted: () => boolean,
): Promise<{ cause: string; wasReady: boolean }> {
  const service = runningDaemon(state, 'service');
  const silence = { service: 0, temporal: 0 };
  const ending = { cause: 'it has died', wasReady: false };
  let pulse: number | undefined;

  for (let looks = 0; service && isAlive(service); looks++) {
    await sleep(LOOK_MS);
    silence.service++;
    if (looks % (HEARTBEAT_MS / LOOK_MS) !== 0 && ending.wasReady) continue;
    if (!isWanted()) break;
    const endpoint = readyService(state)?.endpoint;
    ending.wasReady ||= endpoint !== undefined;
    if (pulse !== (pulse = markerTime(state, 'pulse'))) silence.service = 0;
    silence.temporal = endpoint?.embedded ? silence.temporal + HEARTBEAT_MS / LOOK_MS : 0;
    if (endpoint?.embedded) greet(endpoint.address, () => (silence.temporal = 0));

    const hung = (['service', 'temporal'] as const).find(
      (role) => silence[role] > HUNG_LOOKS[ending.wasReady ? 'running' : 'starting'],
    );
    if (!hung) continue;
    ending.cause = `${hung === 'service' ? 'it' : 'its Temporal'} has hung`;
    await stopDaemon(state, hung, 0);
  }
  return ending;
}

/** The system accepts a connection for a process that is stopped, so it takes the server's own first frame. */
function greet(address: string, onAnswer: () => void): void {
  const session = connect(`http://${address}`)
    .on('error', () => undefined)
    .on('remoteSettings', () => {
      onAnswer();
      session.close();
    });
  session.setTimeout(5 * HEARTBEAT_MS, () => session.destroy());
}
