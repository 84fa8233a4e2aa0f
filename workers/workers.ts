// What the service and `swarm worker` have in common: starting and stopping Temporal's workers.
import { setTimeout as sleep } from 'node:timers/promises';
import { NativeConnection, Runtime, Worker, type WorkerOptions } from '@temporalio/worker';
import type { Dependencies } from '../activities/dependencies.js';
import { createHostActivities } from '../activities/index.js';
import { HEARTBEAT_MS, stopInFlightActivities } from '../activities/support/in-flight.js';
import { PreemptiveMutex } from '../activities/support/preemptive-mutex.js';
import { messageOf, UserError } from '../src/core/errors.js';
import { LOCAL_HOST, taskQueue } from '../src/core/ids.js';
import { WorktreePool } from '../src/git/worktree/pool.js';
import { RouteHealth } from '../src/models/router.js';
import { PortBlocks } from '../src/process/ports.js';
import { readyService } from '../src/service-control/service-record.js';
import { markerTime } from '../src/state/marker-files.js';
import { RunEnvironments } from '../src/state/run-environments.js';
import { RunRecords } from '../src/state/run-records.js';
import type { StateFolder } from '../src/state/state-folder.js';
import { clientOn, dataConverterOf } from '../src/temporal/connection.js';
import { externalTemporal, type Endpoint } from '../src/temporal/endpoint.js';
import { serviceLog, temporalLogger } from './logger.js';

/** A worker's shutdown waits for the server, which may be hung or very slow. The rest of the stop must not wait for it. */
const SHUTDOWN_TIMEOUT_MS = 8000;

export type Queue = Omit<WorkerOptions, 'connection' | 'namespace' | 'dataConverter'>;

export type Connected = Dependencies & { connection: NativeConnection };

export interface Workers {
  /** Resolves, with the reason, if a worker stops by itself. */
  failed: Promise<string>;
  /** Interrupts the agents and waits until their work is saved. */
  stop: (reason: string, serverGone: Promise<unknown>) => Promise<void>;
}

export async function dependenciesFor(
  own: Pick<Dependencies, 'repository' | 'state' | 'supervisor'> & Partial<Pick<Dependencies, 'host' | 'settingsOf'>>,
  endpoint: Endpoint,
): Promise<Connected> {
  const { repository, state } = own;
  const records = new RunRecords(state);
  const pool = new WorktreePool(repository, state.worktrees, state.file('worktrees'));
  pool.freeBorrowed();
  const health = new RouteHealth(() => markerTime(state, 'resume') ?? 0);
  const connection = await connect(endpoint);
  const temporal = clientOn(connection, state, endpoint);
  return {
    host: LOCAL_HOST,
    settingsOf: (run) => records.settings(run),
    ...own,
    records,
    environments: new RunEnvironments(state),
    ports: new PortBlocks(),
    pool,
    worktreeLocks: new PreemptiveMutex(),
    connection,
    temporal,
    health,
    swarmAddresses: () => swarmAddresses(state, endpoint),
  };
}

function swarmAddresses(state: StateFolder, { address, ui }: Endpoint): string[] {
  const service = readyService(state);
  const urls = [ui, service?.url].flatMap((url) => (url ? new URL(url).host : []));
  return [address, ...urls, ...(service ? [`127.0.0.1:${service.relay.port}`] : [])];
}

export function hostQueue(dependencies: Dependencies): Queue {
  return {
    taskQueue: taskQueue.host(dependencies.state.project, dependencies.host),
    activities: createHostActivities(dependencies),
  };
}

/** Resolves to a function that starts the workers. Until it is called, they take no work. */
export async function createWorkers(
  { state, connection }: Connected,
  endpoint: Endpoint,
  queues: readonly Queue[],
): Promise<() => Workers> {
  const shared = {
    connection,
    namespace: endpoint.namespace,
    dataConverter: dataConverterOf(state, endpoint),
    maxHeartbeatThrottleInterval: HEARTBEAT_MS,
    // The project's slots limit the agents, so the worker does not need to.
    maxConcurrentActivityTaskExecutions: 1000,
  };
  const workers = await Promise.all(queues.map((queue) => Worker.create({ ...shared, ...queue })));
  return () => run(workers);
}

function run(workers: readonly Worker[]): Workers {
  const running = workers.map((worker) => worker.run());

  return {
    failed: Promise.race(running).then(
      () => 'a worker stopped',
      (error: unknown) => `a worker failed: ${messageOf(error)}`,
    ),
    async stop(reason, serverGone) {
      serviceLog.info(`Stopping, since ${reason}`);
      for (const worker of workers) if (worker.getState() === 'RUNNING') worker.shutdown();
      const stopped = Promise.race([Promise.allSettled(running), serverGone]);
      await stopInFlightActivities();
      await Promise.race([stopped, sleep(SHUTDOWN_TIMEOUT_MS, undefined, { ref: false })]);
    },
  };
}

async function connect({ address, embedded }: Endpoint): Promise<NativeConnection> {
  Runtime.install({
    logger: temporalLogger,
    shutdownSignals: [],
    telemetryOptions: { logging: { filter: { core: 'WARN', other: 'WARN' }, forward: {} } },
  });
  const { tls, apiKey, metadata } = embedded ? {} : (await externalTemporal()).connectionOptions;
  try {
    return await NativeConnection.connect({ address, tls, apiKey, metadata });
  } catch (error) {
    const hint = embedded ? '' : ' Start it, or unset TEMPORAL_ADDRESS to use the embedded server.';
    throw new UserError(`Temporal does not answer at ${address}.${hint} (${messageOf(error)})`);
  }
}
