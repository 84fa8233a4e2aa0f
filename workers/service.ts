// The background service of one repository. Arguments: the repository's root, and the Temporal binary to embed.
import { existsSync, writeFileSync } from 'node:fs';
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
import { daemonPids, readPid, stopDaemon } from '../src/state/pid-files.js';
import { StateFolder } from '../src/state/state-folder.js';
import { ensureTemporal } from '../src/temporal/binary.js';
import { startTemporal, stopTemporal } from '../src/temporal/embedded-server.js';
import { externalAddress, externalEndpoint, type Endpoint } from '../src/temporal/endpoint.js';
import { waitForStopSignal } from './stop-signal.js';

const [root = '', binary = ''] = process.argv.slice(2);
const state = new StateFolder(root);
const supervisor = new Supervisor(state.project);
const askedToStop = waitForStopSignal();
const isTheService = () => [process.pid, undefined].includes(readPid(state, 'service')?.pid);
const endLeftovers = () => supervisor.killOrphans(() => daemonPids(state));

// Its log may be on a disk that is full.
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
  if (isTheService()) await Promise.all([endLeftovers(), stopTemporal(state)]);
}
process.exit();

async function serve(): Promise<void> {
  // The SDK takes as long to load as Temporal does to start, and loading blocks, so it begins once Temporal has.
  const load = () => Promise.all([import('./coordinator.js'), import('./background-tasks.js')]);
  const [{ endpoint, exited }, repository, api] = await Promise.all([
    findServer(() => void load().catch(() => undefined)),
    Repository.containing(root),
    ApiPort.open(state, console.error),
    endLeftovers(),
  ]);
  supervisor.adoptChildren();
  useShellPool();
  const [{ connectCoordinator }, { BackgroundTasks: BackgroundTasks }] = await load();
  const service = identify(process.pid);
  if (!service) throw new Error('Swarm cannot read the list of processes; it needs /proc or `ps`.');
  const { workflows, startWorkers } = await connectCoordinator({ repository, state, supervisor }, endpoint);
  const relay = await serveRelay(workflows);
  const record = { version: 1 as const, service, endpoint, build: thisBuild(), url: api.url, relay };
  const background = new BackgroundTasks(repository, { record, workflows }, supervisor);
  // Temporal keeps what a command sends until the workers are there, so no command waits for them.
  const announcing = ensureWatchdog(state).then(() => announceReady(state, record));
  const [workers] = await Promise.all([startWorkers(background.statusCache), announcing]);
  background.start();
  api.serve(() => background.loadApi());

  const unneeded = untilUnneeded(state, repository, record, () => background.isNeeded());
  const [reason, isFinal] = await Promise.race([
    unneeded.then((why) => [why, true] as const),
    Promise.race([askedToStop, exited.then(() => 'Temporal has stopped'), workers.failed]).then(
      (why) => [why, false] as const,
    ),
  ]);
  if (isTheService()) announceStopping(state);
  api.close();
  await background.stopPolling(exited);
  if (isFinal && isTheService()) await stopDaemon(state, 'watchdog', 0);
  await workers.stop(reason, exited);
  if (isTheService() && existsSync(state.path)) await background.finish();
}

async function findServer(meanwhile: () => void): Promise<{ endpoint: Endpoint; exited: Promise<unknown> }> {
  if (externalAddress() === null) {
    return startTemporal(state, binary || (await ensureTemporal(console.error)), meanwhile);
  }
  return { endpoint: await externalEndpoint(), exited: new Promise(() => undefined) };
}

/** For the command that is waiting for this service, and for the watchdog. */
function recordFailure(error: unknown): void {
  try {
    writeFileSync(state.file('service.error'), messageOf(error));
  } catch {
    // The state folder is gone, or full.
  }
}
