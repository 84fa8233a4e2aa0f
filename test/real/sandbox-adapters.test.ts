// The sandbox also holds the adapters that run no vendor's CLI, and the turns of a worker.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scriptedModel, text, tool } from '../support/model/server.js';
import { newProject } from '../support/project.js';
import { CHECKOUT, scratchFolder, TestRepository } from '../support/repository.js';
import { startOwnServer } from '../support/temporal.js';
import './sandboxed.js';

const standIn = (name) => join(CHECKOUT, 'test/support/stand-ins', name);
const OUTSIDE = join(process.env.HOME, 'outside');
const CARELESS = `echo > ${OUTSIDE}; echo > $SWARM_TASK.txt`;

test('the model, acp and module adapters run their commands in the sandbox', async () => {
  const project = await newProject();
  const { url } = await scriptedModel(({ tools }) => [
    tool(tools.includes('run') ? 'run' : 'shell', { command: CARELESS }),
    text('Done.'),
  ]);
  const env = { MODEL_URL: url, HOME: scratchFolder() };
  const agents = [
    { id: 'model', adapter: 'model', model: 'mine/m1' },
    { id: 'acp', adapter: 'acp', command: ['node', standIn('acp.js')], env },
    { id: 'module', adapter: standIn('module.js'), env },
  ];
  const models = { providers: { mine: { base_url: url } } };
  project.configure({ agents, models, sandbox: { ports: [new URL(url).port], write: [env.HOME] } });

  const run = await project.run(...agents.map(({ id }) => ({ id, agent: id })));

  expect(run.tasks.map(({ error }) => error)).toEqual([null, null, null]);
  expect(await project.teamFiles()).toEqual(['README.md', 'acp.txt', 'model.txt', 'module.txt']);
  expect(existsSync(OUTSIDE)).toBe(false);
});

test('a worker whose own settings have no sandbox uses one for a run that has it, also for `setup`', async () => {
  onTestFinished(await startOwnServer());
  const project = await newProject();
  const { repository } = project;
  const [remote, clone, HOME] = [new TestRepository(), new TestRepository(), scratchFolder()];
  await remote.git('clone', '--quiet', '--bare', repository.root, '.');
  await repository.git('remote', 'add', 'origin', remote.root);
  await clone.git('clone', '--quiet', remote.root, '.');
  project.configure({ agents: [], sandbox: true, setup: `echo > ${OUTSIDE} || true` });
  clone.write('.doc/swarm.yaml', JSON.stringify({ agents: [{ id: 'far', adapter: 'command', command: CARELESS }] }));
  await project.client.up();
  const { stdout: SWARM_INVITATION } = await repository.swarm(['worker', '--invite']);
  const worker = clone.swarm(['worker', '--yes', '--name', 'east'], { env: { HOME, SWARM_INVITATION } });
  onTestFinished(async () => void (worker.kill(), await worker));
  await expect
    .poll(async () => (await project.client.overview()).hosts, { interval: 300 })
    .toMatchObject([{ status: 'online' }]);

  expect((await project.run('job')).tasks).toMatchObject([{ agent: 'far', status: 'landed' }]);
  expect(existsSync(OUTSIDE)).toBe(false);
});
