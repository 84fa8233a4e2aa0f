// The background service of one repository. Arguments: the repository's root, and the Temporal binary to embed.
import { existsSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../src/core/errors.js';
import { useShellPool } from '../src/git/command.js';
import { Repository } from '../src/git/repository.js';
import { Supervisor } from '../src/process/supervisor.js';
import { identify } from '../src/process/terminate.js';
import { thisBuild } from '../src/service-control/build.js';
import { serveRelay } from '../src/service-control/relay.js';
import { announceReady, announceStopping } from '../src/service-control/service-record.js';
import { ApiPort } from '../src/service/api-port.js';
import { untilUnneeded } from '../src/service/idle.js';
import { PeriodicTask } from '../src/service/periodic-task.js';
import { ensureWatchdog } from '../src/service/start-watchdog.js';
import { HEARTBEAT_MS } from '../src/service/watchdog.js';
import { touchMarker } from '../src/state/marker-files.js';
import { daemonPids, programsFolder, readPid, stopDaemon } from '../src/state/pid-files.js';
import { StateFolder } from '../src/state/state-folder.js';
import { StatusCache } from '../src/status/status-cache.js';
import { ensureTemporal } from '../src/temporal/binary.js';
import { startTemporal, stopTemporal, temporalDied } from '../src/temporal/embedded-server.js';
import { externalAddress, externalEndpoint, type Endpoint } from '../src/temporal/endpoint.js';
import { waitForStopSignal } from './stop-signal.js';

const EXIT_NOTICE_MS = 500;

const [root = '', binary = ''] = process.argv.slice(2);
const state = new StateFolder(root);
const supervisor = new Supervisor(state.project, programsFolder(state));
const stopSignal = waitForStopSignal();
const isCurrentService = () => [process.pid, undefined].includes(readPid(state, 'service')?.pid);
const killOrphans = () => supervisor.killOrphans(() => daemonPids(state));

// The service's log may be on a disk that is full.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.on('uncaughtExceptionMonitor', recordFailure);
new PeriodicTask(HEARTBEAT_MS, () => Promise.resolve().then(() => touchMarker(state, 'pulse')), console.error);

try {
  await serve();
} catch (error) {
  console.error(error);
  recordFailure(error);
  process.exitCode = 1;
} finally {
  if (isCurrentService()) await Promise.all([killOrphans(), stopTemporal(state)]);
}
process.exit();

async function serve(): Promise<void> {
  // Loading the SDK blocks this process for as long as Temporal takes to start, so Temporal is spawned first.
  const load = () => import('./coordinator.js');
  const [{ endpoint, exited }, repository, api] = await Promise.all([
    findServer(() => void load().catch(() => undefined)),
    Repository.containing(root),
    ApiPort.open(state, console.error),
    killOrphans(),
  ]);
  supervisor.adoptChildren();
  useShellPool();
  const { connectCoordinator } = await load();
  const service = identify(process.pid);
  if (!service) throw new Error('Swarm cannot read the list of processes; it needs /proc or `ps`.');
  const { record, background, workers } = await unlessTemporalDies(exited, async () => {
    const { workflows, createWorkers } = await connectCoordinator({ repository, state, supervisor }, endpoint);
    const statusCache = new StatusCache();
    const openForCommands = async () => {
      const { BackgroundTasks } = await import('./background-tasks.js');
      const relay = await serveRelay(workflows);
      const record = { version: 1 as const, service, endpoint, build: thisBuild(), url: api.url, relay };
      await ensureWatchdog(state);
      announceReady(state, record);
      return { record, background: new BackgroundTasks(repository, { record, workflows }, supervisor, statusCache) };
    };
    // The workers' thread is slow to load, so it loads meanwhile. Temporal queues what a command sends until then.
    const [startWorkers, opened] = await Promise.all([createWorkers(statusCache), openForCommands()]);
    // The workers start last, so that the background tasks see every status that a workflow publishes.
    return { ...opened, workers: startWorkers() };
  });
  background.start();
  api.serve(() => background.loadApi());

  const unneeded = untilUnneeded(state, repository, record, () => background.isNeeded());
  const [reason, isFinal] = await Promise.race([
    unneeded.then((why) => [why, true] as const),
    Promise.race([stopSignal, exited.then(() => 'Temporal has stopped'), workers.failed]).then(
      (why) => [why, false] as const,
    ),
  ]);
  if (isCurrentService()) announceStopping(state);
  api.close();
  await background.stopPolling(exited);
  if (isFinal && isCurrentService()) await stopDaemon(state, 'watchdog', 0);
  await workers.stop(reason, exited);
  if (isCurrentService() && existsSync(state.path)) await background.finish();
}

async function findServer(onSpawned: () => void): Promise<{ endpoint: Endpoint; exited: Promise<unknown> }> {
  if (externalAddress() === null) {
    return startTemporal(state, binary || (await ensureTemporal(console.error)), onSpawned);
  }
  return { endpoint: await externalEndpoint(), exited: new Promise(() => undefined) };
}

/** If the server dies during `start`, this throws the server's own error instead of a transport error. */
async function unlessTemporalDies<T>(exited: Promise<unknown>, start: () => Promise<T>): Promise<T> {
  const starting = start().catch(async (error: unknown) => {
    // A connection breaks a moment before the server's exit is seen.
    await sleep(EXIT_NOTICE_MS);
    throw error;
  });
  return Promise.race([starting, exited.then(() => Promise.reject(temporalDied(state)))]);
}

/** The command that waits for this service reads the error, and so does the watchdog. */
function recordFailure(error: unknown): void {
  try {
    writeFileSync(state.file('service.error'), messageOf(error));
  } catch {
    // The state folder is gone, or full.
  }
}
