// The background service of one repository. Arguments: the repository's root, and the Temporal binary to embed.
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { identify } from '../src/agents/process/end.js';
import { Supervisor } from '../src/agents/process/supervisor.js';
import { messageOf } from '../src/core/errors.js';
import { Repository } from '../src/git/repository.js';
import { startTemporal, stopTemporal } from '../src/runtime/embedded-temporal.js';
import { externalAddress, externalTemporal, type Endpoint } from '../src/runtime/endpoint.js';
import { untilUnneeded } from '../src/runtime/idle.js';
import { announceReady, announceStopping, readPid } from '../src/runtime/service-record.js';
import { ensureTemporal } from '../src/runtime/temporal-binary.js';
import { StateFolder } from '../src/store/state-folder.js';

const [root = '', binary = ''] = process.argv.slice(2);
const state = new StateFolder(root);
const supervisor = new Supervisor(state.project);
const askedToStop = Promise.race(['SIGTERM', 'SIGINT'].map((signal) => once(process, signal))).then(
  () => 'it was asked to stop',
);
const isTheService = () => [process.pid, undefined].includes(readPid(state, 'service')?.pid);

try {
  await serve();
} catch (error) {
  console.error(error);
  writeFileSync(state.file('service.error'), messageOf(error));
  process.exitCode = 1;
} finally {
  if (isTheService()) await Promise.all([supervisor.endLeftovers(), stopTemporal(state)]);
}
process.exit();

async function serve(): Promise<void> {
  // The SDK takes as long to load as Temporal does to start, and loading blocks, so it begins once Temporal has.
  const loadWorkers = () => Promise.all([import('./workers.js'), import('./chores.js')]);
  const [{ endpoint, exited }, repository] = await Promise.all([
    findServer(() => void loadWorkers().catch(() => undefined)),
    Repository.holding(root),
    supervisor.endLeftovers(),
  ]);
  const [{ startWorkers }, { Chores }] = await loadWorkers();
  const service = identify(process.pid);
  if (!service) throw new Error('Swarm cannot read the list of processes; it needs /proc or `ps`.');
  const chores = new Chores(repository, { version: 1, service, endpoint }, supervisor);
  const workers = await startWorkers({ repository, state, supervisor }, endpoint, chores.board);
  announceReady(state, { service, endpoint });
  await chores.start();

  const reason = await Promise.race([
    askedToStop,
    untilUnneeded(state, repository, workers.hasLiveRuns),
    exited.then(() => 'Temporal has stopped'),
    workers.failed,
  ]);
  if (isTheService()) announceStopping(state);
  await chores.stopTaking();
  await workers.stop(reason, exited);
  if (isTheService() && existsSync(state.path)) await chores.finish();
}

async function findServer(meanwhile: () => void): Promise<{ endpoint: Endpoint; exited: Promise<unknown> }> {
  const address = externalAddress();
  if (address === null) return startTemporal(state, binary || (await ensureTemporal(console.error)), meanwhile);
  const { namespace = 'default' } = await externalTemporal();
  return { endpoint: { address, namespace, ui: null, embedded: false }, exited: new Promise(() => undefined) };
}
