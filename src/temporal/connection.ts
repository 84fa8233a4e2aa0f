import { Client, WorkflowNotFoundError, type ConnectionLike } from '@temporalio/client';
import type { DataConverter } from '@temporalio/common';
import { STATUS_QUERY, type StatusAnswer, type StatusOf } from '../core/messages/status-query.js';
import type { StateFolder } from '../state/state-folder.js';
import { SwarmCodec } from './codec.js';
import type { Endpoint } from './endpoint.js';

/** This is short because a workflow task that was lost with the service is retried only after this long. */
export const WORKFLOW_TASK_TIMEOUT = '3s';

export function dataConverterOf(state: StateFolder, { embedded }: Pick<Endpoint, 'embedded'>): DataConverter {
  return { payloadCodecs: [new SwarmCodec(state.key, state.file('payloads'), !embedded)] };
}

export function clientOn(connection: ConnectionLike, state: StateFolder, endpoint: Endpoint): Client {
  return new Client({
    connection,
    namespace: endpoint.namespace,
    dataConverter: dataConverterOf(state, endpoint),
    workflow: { queryRejectCondition: 'NOT_OPEN' },
  });
}

/** Also resolves to false for a workflow that never existed, or whose history has been deleted. */
export async function isRunning(client: Client, workflowId: string): Promise<boolean> {
  try {
    const { status } = await client.workflow.getHandle(workflowId).describe();
    return status.name === 'RUNNING' || status.name === 'CONTINUED_AS_NEW';
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return false;
    throw error;
  }
}

/** Throws unless the workflow is running. */
export async function queryStatus<Kind extends keyof StatusOf>(
  client: Client,
  _kind: Kind,
  workflowId: string,
): Promise<StatusOf[Kind]> {
  return (await client.workflow.getHandle(workflowId).query<StatusAnswer<Kind>>(STATUS_QUERY)).status_answer;
}
