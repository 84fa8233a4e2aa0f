import { connectClient } from '../../src/runtime/connection.js';
import { readyService } from '../../src/runtime/service-record.js';
import { StateFolder } from '../../src/store/state-folder.js';
import { onTestFinished } from 'vitest';
import type { Project } from './project.js';

/** A way past the client to a project's workflows, with its key. Their ids are given without the project's. */
export async function temporalOf({ repository }: Project) {
  const state = new StateFolder(repository.root);
  const { endpoint } = readyService(state);
  const client = await connectClient(state, endpoint);
  onTestFinished(() => client.connection.close());
  const handle = (id: string) => client.workflow.getHandle(`${state.project}/${id}`);
  const events = async (id: string) => (await handle(id).fetchHistory()).events;
  return {
    state,
    endpoint,
    client,
    handle,
    events,
    status: (id: string) => handle(id).query('status'),
    signal: (id: string, name: string, body: object, key = crypto.randomUUID()) =>
      handle(id).signal(name, { key, body }),
    signalsTo: async (id: string) =>
      (await events(id)).flatMap((event) => event.workflowExecutionSignaledEventAttributes?.signalName ?? []),
    childrenOf: async (id: string) =>
      (await events(id)).flatMap(
        (event) => event.startChildWorkflowExecutionInitiatedEventAttributes?.workflowId ?? [],
      ),
  };
}
