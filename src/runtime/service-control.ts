import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { endProcesses, isAlive, type ProcessIdentity } from '../agents/process/end.js';
import { Supervisor } from '../agents/process/supervisor.js';
import { UserError } from '../core/errors.js';
import { swarmHome, type StateFolder } from '../store/state-folder.js';
import { spawnDaemon } from './daemon.js';
import { stopTemporal } from './embedded-temporal.js';
import { externalAddress } from './endpoint.js';
import {
  announceStopping,
  mark,
  readPid,
  readyService,
  unmark,
  writePid,
  type ServiceRecord,
} from './service-record.js';
import { ensureTemporal } from './temporal-binary.js';

const SERVICE_ENTRY = fileURLToPath(new URL('../../workers/service.js', import.meta.url));
const START_LIMIT_MS = 120_000;
/** Long enough for every agent to be stopped and its work saved. */
const STOP_GRACE_MS = 30_000;

interface Launch {
  report: (message: string) => void;
  /** Called once the service is on its way, for work that can be done while it starts. */
  meanwhile?: () => void;
}

/** The project's service, started if need be. Of commands that race, one starts it and all wait for it. */
export async function ensureService(
  state: StateFolder,
  root: string,
  { report, meanwhile }: Launch,
): Promise<ServiceRecord> {
  mark(state, 'use');
  for (let tries = 1; ; tries++) {
    const record = readyService(state) ?? (await untilReady(state, await launch(state, root, report), meanwhile));
    if (record) return requireSameServer(record);
    // With no error of its own, it was an old service on its way out.
    const error = state.read('service.error');
    if (error !== null || tries === 3) {
      throw new UserError(error ?? `The service stopped as it started. See ${state.file('service.log')}.`);
    }
  }
}

/** Stops the service and all that it started, also if it has died and left them. False if it was not running. */
export async function stopService(state: StateFolder): Promise<boolean> {
  return exclusively(state, async () => {
    const service = readPid(state, 'service');
    const wasRunning = service !== undefined && isAlive(service);
    mark(state, 'down');
    unmark(state, 'up');
    announceStopping(state);
    if (service) await endProcesses(() => [service].filter(isAlive), STOP_GRACE_MS);
    await Promise.all([stopTemporal(state), new Supervisor(state.project).endLeftovers()]);
    state.remove('service.pid');
    return wasRunning;
  });
}

async function launch(
  state: StateFolder,
  root: string,
  report: Launch['report'],
): Promise<ProcessIdentity | undefined> {
  const living = () => [readPid(state, 'service')].find((service) => service && isAlive(service));
  const binary = externalAddress() === null && !living() ? await ensureTemporal(report) : '';
  return exclusively(state, async () => {
    const running = living();
    if (running) return running;
    unmark(state, 'down');
    state.remove('service.error');
    const options = {
      cwd: state.path,
      log: state.file('service.log'),
      env: process.env.SWARM_HOME ? { SWARM_HOME: swarmHome() } : undefined,
    };
    const { identity } = await spawnDaemon(process.execPath, [SERVICE_ENTRY, root, binary], options);
    if (identity) writePid(state, 'service', identity);
    return identity;
  });
}

async function untilReady(
  state: StateFolder,
  service: ProcessIdentity | undefined,
  meanwhile?: () => void,
): Promise<ServiceRecord | undefined> {
  meanwhile?.();
  const began = performance.now();
  while (service && isAlive(service)) {
    const record = readyService(state);
    if (record) return record;
    if (performance.now() - began > START_LIMIT_MS) {
      throw new UserError(
        `The service (pid ${service.pid}) does not answer. Run \`swarm down\`, and see ${state.file('service.log')}.`,
      );
    }
    await sleep(15);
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

async function exclusively<T>(state: StateFolder, action: () => Promise<T>): Promise<T> {
  const { lock } = await import('proper-lockfile');
  const release = await lock(state.file('service'), {
    realpath: false,
    stale: 5000,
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
