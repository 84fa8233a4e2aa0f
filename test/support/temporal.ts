import { join } from 'node:path';
import { Connection } from '@temporalio/client';
import { execa } from 'execa';
import getPort from 'get-port';
import { onTestFinished } from 'vitest';
import { readyService } from '../../src/service-control/service-record.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { clientOn } from '../../src/temporal/connection.js';
import { serverArguments } from '../../src/temporal/embedded-server.js';
import type { Project } from './project.js';
import { scratchFolder } from './repository.js';

/** Gives direct access to a project's workflows, using its key. Pass workflow ids without the project prefix. */
export async function temporalOf({ repository }: Project) {
  const state = new StateFolder(repository.root);
  const { endpoint } = readyService(state);
  const client = clientOn(Connection.lazy({ address: endpoint.address }), state, endpoint);
  onTestFinished(() => client.connection.close());
  const handle = (id: string) => client.workflow.getHandle(`${state.project}/${id}`);
  const events = async (id: string) => (await handle(id).fetchHistory()).events;
  return {
    state,
    endpoint,
    client,
    handle,
    events,
    status: (id: string) =>
      handle(id)
        .query('status')
        .then((answer) => answer.status_answer),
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

/** Starts a Temporal server and sets TEMPORAL_ADDRESS. Resolves to a function that kills the server. */
export async function startOwnServer(tuning = {}) {
  const port = await getPort({ host: '127.0.0.1' });
  const args = serverArguments(join(scratchFolder(), 'db'), port, tuning);
  const env = { TEMPORAL_VERSION_CHECK_DISABLED: '1' };
  const server = execa(process.env.SWARM_TEMPORAL_BIN, [...args, '--headless'], { env, reject: false });
  process.env.TEMPORAL_ADDRESS = `127.0.0.1:${port}`;
  await (await Connection.connect({ address: process.env.TEMPORAL_ADDRESS, connectTimeout: '1 minute' })).close();
  return async () => {
    server.kill('SIGKILL');
    await server;
  };
}
