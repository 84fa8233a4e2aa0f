import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../core/errors.js';
import { packagePath } from '../files/package-path.js';
import { spawnDaemon } from '../process/daemon.js';
import { Supervisor } from '../process/supervisor.js';
import { isAlive, type ProcessIdentity } from '../process/terminate.js';
import { markerTime, removeMarker, touchMarker } from '../state/marker-files.js';
import { programsFolder, runningDaemon, stopDaemon, writePid } from '../state/pid-files.js';
import { swarmHome, type StateFolder } from '../state/state-folder.js';
import { ensureTemporal } from '../temporal/binary.js';
import { stopTemporal, TEMPORAL_DIED } from '../temporal/embedded-server.js';
import { externalAddress } from '../temporal/endpoint.js';
import { isNewer, thisBuild } from './build.js';
import { announceStopping, readyService, type ServiceRecord } from './service-record.js';

const SERVICE_ENTRY = packagePath('dist/bin/service.js');
/** On a machine with much memory, Node would let garbage grow to several times what is in use. */
const LOW_MEMORY_FLAGS = ['--max-semi-space-size=4', '--heap-growing-percent=40'];
const START_TIMEOUT_MS = 120_000;
/** Long enough for every agent to be stopped and its work saved. */
const STOP_GRACE_MS = 30_000;

type Report = (message: string) => void;

/** Starts the project's service unless it is running. If commands race, one starts it and all wait for it. */
export async function ensureService(state: StateFolder, root: string, report: Report): Promise<ServiceRecord> {
  touchMarker(state, 'use');
  await stopOlderService(state, report);
  for (let tries = 1; ; tries++) {
    const record = readyService(state) ?? (await waitUntilReady(state, await launch(state, root, report)));
    if (record) return requireSameServer(record);
    // With no error, it was an old service that was stopping. A Temporal that has died usually starts at the next try.
    const error = state.read('service.error');
    const isTransient = error === null || error.startsWith(TEMPORAL_DIED);
    if (!isTransient || tries === 3) {
      throw new UserError(error ?? `The service stopped as it started. See ${state.file('service.log')}.`);
    }
  }
}

/** Stops the service and its processes, even those left by a dead service. Returns false if it was not running. */
export async function stopService(state: StateFolder): Promise<boolean> {
  return withServiceLock(state, async () => {
    const wasRunning = runningDaemon(state, 'service') !== undefined;
    touchMarker(state, 'down');
    removeMarker(state, 'up');
    state.remove('watchdog.error');
    await terminateService(state);
    return wasRunning;
  });
}

async function terminateService(state: StateFolder): Promise<void> {
  announceStopping(state);
  await stopDaemon(state, 'watchdog', 0);
  await stopDaemon(state, 'service', STOP_GRACE_MS);
  // The service may have started another watchdog meanwhile.
  await Promise.all([
    stopDaemon(state, 'watchdog', 0),
    stopTemporal(state),
    new Supervisor(state.project, programsFolder(state)).killOrphans(),
  ]);
  state.remove('service.pid');
}

/** The older service saves its agents' work as it stops, and the new service continues that work. */
async function stopOlderService(state: StateFolder, report: Report): Promise<void> {
  const isOlder = () => [readyService(state)].some((record) => record && isNewer(thisBuild(), record.build));
  // A command that an agent or a hook runs would be killed with the service, before it had finished.
  if (process.env.SWARM_RUN || !isOlder()) return;
  report('Replacing the running service, which is an older Swarm. Its runs continue.');
  await withServiceLock(state, async () => {
    if (isOlder()) await terminateService(state);
  });
}

/** Starts the service's process. The watchdog does not start a service that a person stopped with `swarm down`. */
export async function launch(
  state: StateFolder,
  root: string,
  report: Report,
  { byWatchdog = false } = {},
): Promise<ProcessIdentity | undefined> {
  const binary = externalAddress() === null && !runningDaemon(state, 'service') ? await ensureTemporal(report) : '';
  return withServiceLock(state, async () => {
    const running = runningDaemon(state, 'service');
    if (running || (byWatchdog && markerTime(state, 'down') !== undefined)) return running;
    if (!byWatchdog) {
      // A running watchdog has the environment and the version of an earlier command.
      await stopDaemon(state, 'watchdog', 0);
      const gaveUp = state.read('watchdog.error');
      if (gaveUp !== null) report(gaveUp);
      state.remove('watchdog.error');
    }
    removeMarker(state, 'down');
    state.remove('service.error');
    const options = {
      cwd: state.path,
      log: state.file('service.log'),
      env: { SWARM_HOME: process.env.SWARM_HOME && swarmHome(), SWARM_TEMPORAL_BIN: binary || undefined },
    };
    const { identity } = await spawnDaemon(
      process.execPath,
      [...LOW_MEMORY_FLAGS, SERVICE_ENTRY, root, binary],
      options,
    );
    if (identity) writePid(state, 'service', identity);
    return identity;
  });
}

async function waitUntilReady(
  state: StateFolder,
  service: ProcessIdentity | undefined,
): Promise<ServiceRecord | undefined> {
  const began = performance.now();
  while (service && isAlive(service)) {
    const record = readyService(state);
    if (record) return record;
    if (performance.now() - began > START_TIMEOUT_MS) {
      throw new UserError(
        `The service (pid ${service.pid}) does not answer. Run \`swarm down\`, and see ${state.file('service.log')}.`,
      );
    }
    await sleep(10);
  }
  return undefined;
}

function requireSameServer(record: ServiceRecord): ServiceRecord {
  const wanted = externalAddress();
  if (wanted === null || wanted === record.endpoint.address) return record;
  throw new UserError(
    `TEMPORAL_ADDRESS is ${wanted}, but the service is running on ${record.endpoint.address}. Run \`swarm down\` first.`,
  );
}

async function withServiceLock<T>(state: StateFolder, action: () => Promise<T>): Promise<T> {
  const { lock } = await import('proper-lockfile');
  const release = await lock(state.file('service'), {
    realpath: false,
    stale: 2000,
    retries: { retries: 1200, factor: 1, minTimeout: 50 },
    // The lock is lost only if this process was frozen for seconds, and the service checks that it is the only one.
    onCompromised: () => undefined,
  });
  try {
    return await action();
  } finally {
    await release().catch(() => undefined);
  }
}
