import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import getPort from 'get-port';
import * as z from 'zod';
import { UserError } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import { clipStart } from '../core/text.js';
import { writeAtomically } from '../files/text-file.js';
import { spawnDaemon } from '../process/daemon.js';
import { isAlive, type ProcessIdentity } from '../process/terminate.js';
import { stopDaemon, writePid } from '../state/pid-files.js';
import { recoveryAdvice, type StateFolder } from '../state/state-folder.js';
import type { Endpoint } from './endpoint.js';

const HOST = '127.0.0.1';
const START_LIMIT_MS = 60_000;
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
  // It would keep every task that has ended in memory.
  'history.hostLevelCacheMaxSize': 300,
  // Tasks that start together all call for their leases at once.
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
  meanwhile: () => void,
): Promise<{ endpoint: Endpoint; exited: Promise<unknown> }> {
  // One that a killed service has left has nothing to finish, and its file is safe.
  await stopTemporal(state, 0);
  for (let tries = 1; ; tries++) {
    // The same ports if they are free, so that an open Web UI outlasts a restart.
    const [before, uiBefore] =
      tries === 1 ? (parseJson(z.array(z.number()), state.read('ports.json') ?? '') ?? []) : [];
    const [port, uiPort] = [await freePort(before), await freePort(uiBefore)];
    await writeAtomically(state.file('ports.json'), JSON.stringify([port, uiPort]));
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
      endOnExit(identity);
      writePid(state, 'temporal', identity);
    }
    meanwhile();
    if (identity && (await listens(identity, port))) {
      return {
        endpoint: { address: `${HOST}:${port}`, namespace: 'default', ui: `http://${HOST}:${uiPort}`, embedded: true },
        exited,
      };
    }
    await stopTemporal(state);
    // Another program can take a port between its being found free and being used.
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

/** Also ends a server that was left by a service that was killed. */
export async function stopTemporal(state: StateFolder, graceMs = STOP_GRACE_MS): Promise<void> {
  await stopDaemon(state, 'temporal', graceMs);
  state.remove('temporal.pid');
}

/** If the state folder has been deleted, no one else knows of the server, and it would run for ever. */
function endOnExit(server: ProcessIdentity): void {
  process.once('exit', () => {
    if (isAlive(server)) process.kill(server.pid, 'SIGKILL');
  });
}

/** A killed server gives its ports back a moment after it has ended. */
async function freePort(wanted: number | undefined): Promise<number> {
  for (let looks = 1; ; looks++) {
    const port = await getPort({ host: HOST, port: wanted });
    if (port === (wanted ?? port) || looks === 10) return port;
    await sleep(20);
  }
}

async function listens(server: ProcessIdentity, port: number): Promise<boolean> {
  const began = performance.now();
  while (isAlive(server) && performance.now() - began < START_LIMIT_MS) {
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
