import { fileURLToPath } from 'node:url';
import type { Client } from '@temporalio/client';
import { NativeConnection, Runtime, Worker, type InjectedSinks, type WorkerOptions } from '@temporalio/worker';
import Long from 'long';
import type { Dependencies } from '../activities/dependencies.js';
import { createCoordinatorActivities, createHostActivities } from '../activities/index.js';
import { HEARTBEAT_MS } from '../activities/support/heartbeat.js';
import { messageOf, UserError } from '../src/core/errors.js';
import { LOCAL_HOST, taskQueue, workflowId } from '../src/core/ids.js';
import { hasEnded } from '../src/core/run.js';
import type { ServiceSinks } from '../src/core/sinks.js';
import { WorktreePool } from '../src/git/worktree/pool.js';
import { RouteHealth } from '../src/models/router.js';
import type { Board } from '../src/runtime/board.js';
import { type Posting } from '../src/runtime/board.js';
import { connectClient, dataConverterOf, isRunning } from '../src/runtime/connection.js';
import { externalTemporal, type Endpoint } from '../src/runtime/endpoint.js';
import { markedAt } from '../src/runtime/service-record.js';
import { RunLog } from '../src/store/run-log.js';
import { RunRecords } from '../src/store/run-records.js';
import { serviceLog, temporalLogger } from './logger.js';

const WORKFLOW_BUNDLE = fileURLToPath(new URL('../workflow-bundle.cjs', import.meta.url));
const HISTORY_DAYS = 30;

export interface Workers {
  hasLiveRuns: () => Promise<boolean>;
  /** Resolves, with the reason, if a worker stops by itself. */
  failed: Promise<string>;
  /** Interrupts the agents and waits until their work is saved, unless the server goes first. */
  stop: (reason: string, serverExited: Promise<unknown>) => Promise<void>;
}

export async function startWorkers(
  project: Pick<Dependencies, 'repository' | 'state' | 'supervisor'>,
  endpoint: Endpoint,
  board: Board,
): Promise<Workers> {
  const { repository, state } = project;
  Runtime.install({
    logger: temporalLogger,
    shutdownSignals: [],
    telemetryOptions: { logging: { filter: { core: 'WARN', other: 'WARN' }, forward: {} } },
  });
  const [connection, temporal] = await Promise.all([connectWorker(endpoint), connectClient(state, endpoint)]);
  const records = new RunRecords(state);
  const pool = new WorktreePool(repository, state.file('worktrees'));
  pool.freeBorrowed();

  const health = new RouteHealth(() => markedAt(state, 'resume') ?? 0);
  const dependencies = { ...project, records, pool, temporal, health };
  const shared: Omit<WorkerOptions, 'taskQueue'> = {
    connection,
    namespace: endpoint.namespace,
    dataConverter: dataConverterOf(state),
    maxHeartbeatThrottleInterval: HEARTBEAT_MS,
    // The project's slots are what limits agents.
    maxConcurrentActivityTaskExecutions: 1000,
  };
  const note = (_: unknown, run: string, source: string, text: string) => new RunLog(state, run).note(source, text);
  const workers = await Promise.all([
    Worker.create({
      ...shared,
      taskQueue: taskQueue.coordinator(state.project),
      activities: createCoordinatorActivities(dependencies),
      workflowBundle: { codePath: WORKFLOW_BUNDLE },
      sinks: {
        runLog: { note: { fn: note } },
        board: {
          post: { fn: ({ workflowId: id }, kind, status) => board.post({ id, kind, status } as Posting) },
          signal: { fn: ({ workflowId: id }, name) => void board.emit('signal', id, name) },
        },
      } satisfies InjectedSinks<ServiceSinks>,
      stickyQueueScheduleToStartTimeout: '1s',
      maxCachedWorkflows: 500,
    }),
    Worker.create({
      ...shared,
      taskQueue: taskQueue.host(state.project, LOCAL_HOST),
      activities: createHostActivities(dependencies),
    }),
  ]);
  if (endpoint.embedded) await keepHistory(temporal, endpoint.namespace);

  const running = workers.map((worker) => worker.run());
  serviceLog.info({ pid: process.pid, ...endpoint }, 'Started');
  return {
    async hasLiveRuns() {
      const unfinished = records.all().filter((run) => !hasEnded(run));
      return (
        await Promise.all(
          unfinished.map(({ context }) => isRunning(temporal, workflowId.run(state.project, context.run))),
        )
      ).includes(true);
    },
    failed: Promise.race(running).then(
      () => 'a worker stopped',
      (error: unknown) => `a worker failed: ${messageOf(error)}`,
    ),
    async stop(reason, serverExited) {
      serviceLog.info(`Stopping, since ${reason}`);
      for (const worker of workers) if (worker.getState() === 'RUNNING') worker.shutdown();
      await Promise.race([Promise.allSettled(running), serverExited]);
    },
  };
}

async function connectWorker({ address, embedded }: Endpoint): Promise<NativeConnection> {
  const { tls, apiKey, metadata } = embedded ? {} : (await externalTemporal()).connectionOptions;
  try {
    return await NativeConnection.connect({ address, tls, apiKey, metadata });
  } catch (error) {
    const hint = embedded ? '' : ' Start it, or unset TEMPORAL_ADDRESS to use the embedded server.';
    throw new UserError(`Temporal does not answer at ${address}.${hint} (${messageOf(error)})`);
  }
}

/** The server would forget a finished run after one day. */
async function keepHistory(temporal: Client, namespace: string): Promise<void> {
  const config = { workflowExecutionRetentionTtl: { seconds: Long.fromNumber(HISTORY_DAYS * 24 * 3600) } };
  await temporal.workflowService.updateNamespace({ namespace, config });
}
