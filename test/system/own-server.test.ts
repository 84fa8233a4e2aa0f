// Tests TEMPORAL_ADDRESS. The server suggests continue as new after a few events, so every workflow must handle it.
import getPort from 'get-port';
import { beforeAll, expect } from 'vitest';
import { agreeableTeam, request } from '../support/meetings.js';
import { test } from '../support/project.js';
import { TestRepository } from '../support/repository.js';
import { startOwnServer, temporalOf } from '../support/temporal.js';

beforeAll(() => startOwnServer({ 'limit.historyCount.suggestContinueAsNew': 20 }));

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

test("a long turn's heartbeats add nothing to its task's history, and the lease table continues as new", async ({
  project,
  stage,
}) => {
  project.configure({ limits: { lease_ttl: '3s' } });
  const run = await project.start({ id: 'long', does: 'open busy; wait_for go; echo > long.txt' });
  await stage.waitFor('busy');
  const temporal = await temporalOf(project);
  async function untilNewHistory() {
    const current = async () => (await temporal.handle(`leases/${project.team}`).describe()).runId;
    const before = await current();
    await expect.poll(current, { interval: 300 }).not.toBe(before);
    return (await temporal.events(`run/${run}/task/long`)).length;
  }
  await untilNewHistory();
  expect(await untilNewHistory()).toBe(await untilNewHistory());
  stage.open('go');
  expect(await project.client.wait(run)).toMatchObject({ status: 'completed', tasks: [{ attempts: 1 }] });
});

test('a request completes with its meeting on an external server', async ({ project }) => {
  agreeableTeam(project);

  expect(await request(project)).toMatchObject({ status: 'completed', meetings: [{ outcome: 'consensus' }] });
});

test('a server that does not answer is reported as a setup error', async () => {
  const address = `127.0.0.1:${await getPort({ host: '127.0.0.1' })}`;
  const repository = await TestRepository.create();

  expect(await repository.swarm(['up', '--yes'], { env: { TEMPORAL_ADDRESS: address } })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(`error: Temporal does not answer at ${address}.`),
  });
});
