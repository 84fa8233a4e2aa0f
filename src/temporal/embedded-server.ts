import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../core/errors.js';
import { clipStart } from '../core/text.js';
import { spawnDaemon } from '../process/daemon.js';
import { isAlive, isAliveNow, type ProcessIdentity } from '../process/terminate.js';
import { stopDaemon, writePid } from '../state/pid-files.js';
import { recoveryAdvice, type StateFolder } from '../state/state-folder.js';
import type { Endpoint } from './endpoint.js';
import { choosePorts } from './ports.js';

const HOST = '127.0.0.1';
const START_TIMEOUT_MS = 60_000;
const STOP_GRACE_MS = 3000;

/** The defaults suit a cluster: they poll slowly and spread one queue over partitions, which costs 200 ms a signal. */
const TUNING = {
  'history.transferProcessorMaxPollRPS': 1000,
  'history.timerProcessorMaxPollRPS': 1000,
  'history.timerProcessorMaxTimeShift': '10ms',
  'matching.numTaskqueueReadPartitions': 1,
  'matching.numTaskqueueWritePartitions': 1,
  'frontend.httpAllowedHosts': [`${HOST}:*`, 'localhost:*'],
  // These serve schedules and batch jobs, which Swarm does not use, and slow the start.
  'worker.perNamespaceWorkerCount': 0,
  // By default the server keeps every ended task in memory.
  'history.hostLevelCacheMaxSize': 300,
  // Tasks that start together all request their leases at the same time.
  'history.maxInFlightUpdates': 500,
  // Short histories replay well within the workflow task timeout.
  'limit.historyCount.suggestContinueAsNew': 2000,
};

export function serverArguments(database: string, port: number, overrides: object = {}): string[] {
  return [
    ...['server', 'start-dev', '--ip', HOST, '--port', String(port), '--db-filename', database, '--log-level', 'error'],
    ...['--sqlite-pragma', 'journal_mode=WAL', '--sqlite-pragma', 'synchronous=NORMAL'],
    ...Object.entries({ ...TUNING, ...overrides }).flatMap(([key, value]) => [
      '--dynamic-config-value',
      `${key}=${JSON.stringify(value)}`,
    ]),
  ];
}

/** Starts this project's own Temporal server on free loopback ports. */
export async function startTemporal(
  state: StateFolder,
  binary: string,
  onSpawned: () => void,
): Promise<{ endpoint: Endpoint; exited: Promise<unknown> }> {
  // A server left by a killed service has no work to finish, and killing it does not damage its database.
  await stopTemporal(state, 0);
  for (let tries = 1; ; tries++) {
    const [port, uiPort] = await choosePorts(state, { reuse: tries === 1 });
    const args = [
      ...serverArguments(state.file('temporal.db'), port),
      '--ui-port',
      String(uiPort),
      '--ui-disable-news-fetch',
    ];
    state.remove('temporal.log');
    const { identity, exited } = await spawnDaemon(binary, args, {
      cwd: state.path,
      log: state.file('temporal.log'),
      env: { TEMPORAL_VERSION_CHECK_DISABLED: '1' },
    });
    if (identity) {
      killOnExit(identity);
      writePid(state, 'temporal', identity);
    }
    onSpawned();
    if (identity && (await waitUntilListening(identity, port))) {
      return {
        endpoint: { address: `${HOST}:${port}`, namespace: 'default', ui: `http://${HOST}:${uiPort}`, embedded: true },
        exited,
      };
    }
    await stopTemporal(state);
    // Another program can take a port after it was found to be free, and before the server listens on it.
    const log = state.read('temporal.log') ?? '';
    if (tries === 3 || !log.includes('address already in use')) {
      const database = state.file('temporal.db');
      const isDamaged = /not a database|malformed|no such (table|column)/i.test(log);
      throw new UserError(
        isDamaged
          ? `${database} is damaged or from another Temporal, and has been left as it is. ${recoveryAdvice(`${database}*`)} Runs that had not ended can then be retried.`
          : `Temporal (${binary}) did not start. ${clipStart(log.trim(), 1000)}`,
      );
    }
  }
}

export const TEMPORAL_DIED = 'Temporal stopped while the service was starting.';

/** For a start that fails because the server has died. The error holds the end of the server's own log. */
export function temporalDied(state: StateFolder): UserError {
  return new UserError(`${TEMPORAL_DIED} ${clipStart(state.read('temporal.log')?.trim() ?? '', 1000)}`);
}

/** Also stops a server that was left by a service that was killed. */
export async function stopTemporal(state: StateFolder, graceMs = STOP_GRACE_MS): Promise<void> {
  await stopDaemon(state, 'temporal', graceMs);
  state.remove('temporal.pid');
}

/** If the state folder has been deleted, no other process knows of the server, which would then run for ever. */
function killOnExit(server: ProcessIdentity): void {
  process.once('exit', () => {
    if (isAliveNow(server)) process.kill(server.pid, 'SIGKILL');
  });
}

async function waitUntilListening(server: ProcessIdentity, port: number): Promise<boolean> {
  const began = performance.now();
  while (isAlive(server) && performance.now() - began < START_TIMEOUT_MS) {
    const socket = connect(port, HOST);
    const isOpen = await once(socket, 'connect').then(
      () => true,
      () => false,
    );
    socket.destroy();
    if (isOpen) return true;
    await sleep(15);
  }
  return false;
}
