// The service's workers: the workflows, and this machine's agents.
import { fileURLToPath } from 'node:url';
import type { Client } from '@temporalio/client';
import type { InjectedSinks } from '@temporalio/worker';
import Long from 'long';
import type { Dependencies } from '../activities/dependencies.js';
import { createCoordinatorActivities } from '../activities/index.js';
import { taskQueue } from '../src/core/ids.js';
import type { ServiceSinks } from '../src/core/sinks.js';
import type { Board } from '../src/runtime/board.js';
import { type Posting } from '../src/runtime/board.js';
import type { Endpoint } from '../src/runtime/endpoint.js';
import { RunLog } from '../src/store/run-log.js';
import { serviceLog } from './logger.js';
import { dependenciesFor, hostQueue, startWorkers, type Workers } from './workers.js';

const WORKFLOW_BUNDLE = fileURLToPath(new URL('../workflow-bundle.cjs', import.meta.url));
const HISTORY_DAYS = 30;

export async function startCoordinator(
  own: Pick<Dependencies, 'repository' | 'state' | 'supervisor'>,
  endpoint: Endpoint,
  board: Board,
): Promise<Workers> {
  const { state } = own;
  const dependencies = await dependenciesFor(own, endpoint);
  const sinks: InjectedSinks<ServiceSinks> = {
    runLog: { note: { fn: (_, run, source, text) => new RunLog(state, run).note(source, text) } },
    board: {
      post: { fn: ({ workflowId: id }, kind, status) => board.post({ id, kind, status } as Posting) },
      signal: { fn: ({ workflowId: id }, name) => void board.emit('signal', id, name) },
    },
  };
  const workers = await startWorkers(state, endpoint, [
    {
      taskQueue: taskQueue.coordinator(state.project),
      activities: createCoordinatorActivities(dependencies),
      workflowBundle: { codePath: WORKFLOW_BUNDLE },
      sinks,
      stickyQueueScheduleToStartTimeout: '1s',
      maxCachedWorkflows: 500,
    },
    hostQueue(dependencies),
  ]);
  if (endpoint.embedded) await keepHistory(dependencies.temporal, endpoint.namespace);
  serviceLog.info({ pid: process.pid, ...endpoint }, 'Started');
  return workers;
}

/** The server would forget a finished run after one day. */
async function keepHistory(temporal: Client, namespace: string): Promise<void> {
  const config = { workflowExecutionRetentionTtl: { seconds: Long.fromNumber(HISTORY_DAYS * 24 * 3600) } };
  await temporal.workflowService.updateNamespace({ namespace, config });
}
