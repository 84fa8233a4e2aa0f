// The service's workers: the workflows, and this machine's agents.
import type { Client } from '@temporalio/client';
import type { InjectedSinks } from '@temporalio/worker';
import Long from 'long';
import type { Dependencies } from '../activities/dependencies.js';
import { createCoordinatorActivities } from '../activities/index.js';
import { taskQueue } from '../src/core/ids.js';
import type { ServiceSinks } from '../src/core/messages/sinks.js';
import { packagePath } from '../src/files/package-path.js';
import { RunLog } from '../src/state/run-log.js';
import type { StatusCache, StatusUpdate } from '../src/status/status-cache.js';
import { DirectGateway } from '../src/temporal/direct-gateway.js';
import type { Endpoint } from '../src/temporal/endpoint.js';
import type { WorkflowGateway } from '../src/temporal/gateway.js';
import { serviceLog } from './logger.js';
import { createWorkers, dependenciesFor, hostQueue, type Connected, type Workers } from './workers.js';

const WORKFLOW_BUNDLE = packagePath('dist/workflow-bundle.cjs');
const HISTORY_DAYS = 30;

export async function connectCoordinator(
  own: Pick<Dependencies, 'repository' | 'state' | 'supervisor'>,
  endpoint: Endpoint,
): Promise<{ workflows: WorkflowGateway; createWorkers: (statusCache: StatusCache) => Promise<() => Workers> }> {
  const dependencies = await dependenciesFor(own, endpoint);
  serviceLog.info({ pid: process.pid, ...endpoint }, 'Started');
  const workflows = new DirectGateway(dependencies.temporal);
  // Workers on other hosts report to the project, and may come before any run.
  const prepare = () =>
    endpoint.embedded
      ? setHistoryRetention(dependencies.temporal, endpoint.namespace)
      : workflows.startProject(own.state.project);
  return {
    workflows,
    async createWorkers(statusCache) {
      const [start] = await Promise.all([createQueueWorkers(dependencies, endpoint, statusCache), prepare()]);
      return start;
    },
  };
}

function createQueueWorkers(
  dependencies: Connected,
  endpoint: Endpoint,
  statusCache: StatusCache,
): Promise<() => Workers> {
  const { state } = dependencies;
  const sinks: InjectedSinks<ServiceSinks> = {
    runLog: { step: { fn: (_, run, source, text) => new RunLog(state, run).step(source, text) } },
    status: {
      publish: { fn: ({ workflowId: id }, kind, status) => statusCache.publish({ id, kind, status } as StatusUpdate) },
      signalReceived: { fn: ({ workflowId: id }, name) => void statusCache.emit('signal', id, name) },
    },
  };
  return createWorkers(dependencies, endpoint, [
    {
      taskQueue: taskQueue.coordinator(state.project),
      activities: createCoordinatorActivities(dependencies, statusCache),
      workflowBundle: { codePath: WORKFLOW_BUNDLE },
      sinks,
      stickyQueueScheduleToStartTimeout: '1s',
      maxCachedWorkflows: 500,
      // A workflow task that sends an update keeps its slot until the receiver has run a workflow task too.
      maxConcurrentWorkflowTaskExecutions: 500,
      maxConcurrentLocalActivityExecutions: 500,
    },
    hostQueue(dependencies),
  ]);
}

/** By default the server deletes the history of a finished run after one day. */
async function setHistoryRetention(temporal: Client, namespace: string): Promise<void> {
  const config = { workflowExecutionRetentionTtl: { seconds: Long.fromNumber(HISTORY_DAYS * 24 * 3600) } };
  await temporal.workflowService.updateNamespace({ namespace, config });
}
