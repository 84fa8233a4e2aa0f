// TEMPORAL_ADDRESS. This server asks for continue-as-new after a few events, so every workflow must go through it.
import { join } from 'node:path';
import { Connection } from '@temporalio/client';
import { execa } from 'execa';
import getPort from 'get-port';
import { beforeAll, expect } from 'vitest';
import { serverArguments } from '../../src/runtime/embedded-temporal.js';
import { agreeableTeam, request } from '../support/meetings.js';
import { test } from '../support/project.js';
import { scratchFolder, TestRepository } from '../support/repository.js';
import { temporalOf } from '../support/temporal.js';

beforeAll(async () => {
  const port = await getPort({ host: '127.0.0.1' });
  const args = serverArguments(join(scratchFolder(), 'db'), port, { 'limit.historyCount.suggestContinueAsNew': 20 });
  const env = { TEMPORAL_VERSION_CHECK_DISABLED: '1' };
  const server = execa(process.env.SWARM_TEMPORAL_BIN, [...args, '--headless'], { env, reject: false });
  process.env.TEMPORAL_ADDRESS = `127.0.0.1:${port}`;
  await (await Connection.connect({ address: process.env.TEMPORAL_ADDRESS, connectTimeout: '1 minute' })).close();
  return async () => {
    server.kill('SIGKILL');
    await server;
  };
});

test('no embedded server is started', async ({ project }) => {
  expect(await project.client.up()).toMatchObject({
    temporal_address: process.env.TEMPORAL_ADDRESS,
    temporal_ui: null,
    pids: { temporal: null },
  });
});

test('nothing is dropped as the workflows continue as new', async ({ project, stage }) => {
  project.configure({ agents: [{ id: 'a', slots: 2 }], checks: ['true'], limits: { quota_wait: '10ms' } });
  const sharing = ['s1', 's2', 's3', 's4'].map((id) => ({ id, files: ['all.txt'], does: `echo ${id} >> all.txt` }));
  const run = await project.run(...sharing, 'b', 'c', { id: 'd', after: ['b', 'c', 's4'] });

  expect(run.status).toBe('completed');
  expect(stage.turns()).toHaveLength(7);
  expect((await project.teamFile('all.txt')).split('\n').sort()).toEqual(['s1', 's2', 's3', 's4']);
  const temporal = await temporalOf(project);
  for (const id of ['project', `leases/${project.team}`, `landing/${project.team}`, `run/${run.run}`]) {
    const [started] = await temporal.events(id);
    expect(started.workflowExecutionStartedEventAttributes.continuedExecutionRunId, id).not.toBe('');
  }
});

test('a request goes through its meeting there too', async ({ project }) => {
  agreeableTeam(project);

  expect(await request(project)).toMatchObject({ status: 'completed', meetings: [{ outcome: 'consensus' }] });
});

test('a server that does not answer is bad set-up', async () => {
  const address = `127.0.0.1:${await getPort({ host: '127.0.0.1' })}`;
  const repository = await TestRepository.create();

  expect(await repository.swarm(['up', '--yes'], { env: { TEMPORAL_ADDRESS: address } })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(`error: Temporal does not answer at ${address}.`),
  });
});
