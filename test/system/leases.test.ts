import { expect } from 'vitest';
import { statuses, taskOf, test } from '../support/project.js';
import { temporalOf } from '../support/temporal.js';

const holder = (id, files, work = `echo > ${id}.txt`) => ({ id, files, does: `open ${id}; wait_for go; ${work}` });

test('a task waits for an overlapping lease, while a task on other files proceeds', async ({ project, stage }) => {
  const first = await project.start(holder('folder', ['src'], 'mkdir src; echo first > src/a.ts'));
  await stage.waitFor('folder');
  const second = await project.start({ id: 'file', files: ['SRC/A.ts'], does: 'echo second >> src/a.ts' }, 'apart');

  await project.until(second, 'apart', { status: 'landed' });
  await project.until(second, 'file', {
    status: 'waiting',
    waiting_for: `a lease on SRC/A.ts, held by folder of run ${first}`,
  });
  expect(stage.turns('file')).toEqual([]);

  stage.open('go');
  await project.client.wait(second);
  expect(await project.teamFile('src/a.ts')).toBe('first\nsecond');
});

test('a task that declares no files leases the paths in its prompt, or else the whole repository', async ({
  project,
}) => {
  const run = await project.run(
    { id: 'zh', prompt: '修改src/main.py修复登录bug', files: [] },
    { id: 'en', prompt: 'Fix the typo in README.md.', files: [] },
    { id: 'vague', prompt: 'Tidy up', files: [] },
  );

  expect(run.tasks.map(({ files }) => files)).toEqual([['src/main.py'], ['README.md'], ['**']]);
  expect(run.status).toBe('completed');
});

test('a free path that an agent changed outside its lease is added to the lease', async ({ project }) => {
  const run = await project.run({ id: 'wide', does: 'echo > wide.txt; echo > extra.txt' });

  expect(await project.steps(run.run)).toContain('wide: also changed extra.txt: added to its lease');
  expect(await project.teamFiles()).toContain('extra.txt');
});

test("two tasks that change each other's files both land, with no second turn", async ({ project, stage }) => {
  const run = await project.run(
    { id: 'left', files: ['l'], does: 'open l; wait_for r; mkdir l r; echo > l/left; echo > r/left' },
    { id: 'right', files: ['r'], does: 'open r; wait_for l; mkdir l r; echo > l/right; echo > r/right' },
  );

  expect(statuses(run)).toEqual({ left: 'landed', right: 'landed' });
  expect(await project.steps(run.run)).toContainEqual(expect.stringContaining('held by another task, so it queues'));
  expect(await project.teamFiles()).toEqual(['README.md', 'l/left', 'l/right', 'r/left', 'r/right']);
  expect(stage.turns()).toHaveLength(2);
});

test('changes to .doc and to protected paths never land, and are saved on a ref', async ({ project, repository }) => {
  await repository.commit({ '.github/ci.yml': 'strict\n' });
  project.configure({ protect: ['.github/**'], limits: { attempts: 1 } });
  const run = await project.run(
    { id: 'mixed', does: 'echo > mixed.txt; echo lax > .github/ci.yml; mkdir .doc; echo > .doc/swarm.yaml' },
    { id: 'only', does: 'rm -r .github' },
  );

  expect(await project.teamFiles()).toEqual(['.github/ci.yml', 'README.md', 'mixed.txt']);
  expect(await project.teamFile('.github/ci.yml')).toBe('strict');
  expect(taskOf(run, 'mixed')).toMatchObject({ status: 'landed', withheld: ['.doc/swarm.yaml', '.github/ci.yml'] });
  expect(await repository.show(taskOf(run, 'mixed').ref, '.github/ci.yml')).toBe('lax');
  expect(taskOf(run, 'only').error).toBe('a changed only protected paths (.github/ci.yml)');
});

test('a lease holder sends heartbeats for as long as it works', async ({ project, stage }) => {
  project.configure({ limits: { lease_ttl: '3s' } });
  const run = await project.start(holder('long', ['long.txt']));
  const temporal = await temporalOf(project);
  await stage.waitFor('long');

  const heartbeats = async () => (await temporal.signalsTo(`leases/${project.team}`)).filter((n) => n === 'heartbeat');
  await expect.poll(async () => (await heartbeats()).length, { interval: 500 }).toBeGreaterThan(3);
  stage.open('go');
  expect(taskOf(await project.client.wait(run), 'long')).toMatchObject({ status: 'landed', attempts: 1 });
});

test('the lease of a holder that has died expires', async ({ project, stage }) => {
  project.configure({ limits: { lease_ttl: '3s' } });
  const dead = await project.start(holder('dead', ['shared.txt']));
  await stage.waitFor('dead');
  const next = await project.start({ id: 'next', files: ['shared.txt'], does: 'echo > shared.txt' });
  await project.untilStep(next, 'waiting for a lease');

  await (await temporalOf(project)).handle(`run/${dead}/task/dead`).terminate();

  expect((await project.client.wait(next)).status).toBe('completed');
  expect((await project.client.wait(dead)).status).toBe('failed');
  expect(await project.landed()).toEqual(['next']);
});

test('a lease expires at the maximum hold time, and the work is saved', async ({ project, repository }) => {
  project.configure({ limits: { lease_hold: '3s', attempts: 1 } });
  const run = await project.run({ id: 'slow', does: 'echo begun > slow.txt; wait_for never' });

  const { error, ref } = taskOf(run, 'slow');
  expect(error).toContain('it was held for the longest time allowed');
  expect(await repository.show(ref, 'slow.txt')).toBe('begun');
});

test('a task that has lost its lease without noticing cannot land with that lease', async ({ project, stage }) => {
  const run = await project.start(holder('stale', ['stale.txt']));
  await stage.waitFor('stale');
  const temporal = await temporalOf(project);
  const [{ ticket }] = (await temporal.status(`leases/${project.team}`)).held;
  await temporal.signal(`leases/${project.team}`, 'release', { ticket });
  const successor = await project.start({
    id: 'successor',
    files: ['stale.txt', 'successor.txt'],
    does: 'open successor; wait_for finish; echo > successor.txt',
  });
  await stage.waitFor('successor');

  stage.open('go');
  await project.untilStep(run, 'stale: lost its lease, since it had expired by the time of landing');
  expect(await project.landed()).toEqual([]);

  stage.open('finish');
  await Promise.all([project.client.wait(run), project.client.wait(successor)]);
  expect(await project.landed()).toEqual(['successor', 'stale']);
});

test('an interrupted task continues from its saved work, and uses no extra attempt', async ({ project, stage }) => {
  const does =
    'if [ -e job.txt ]; then echo after >> job.txt; else echo before > job.txt; open busy; wait_for never; fi';
  const run = await project.start({ id: 'job', does });
  await stage.waitFor('busy');

  await (await temporalOf(project)).signal(`run/${run}/task/job`, 'interrupt', { reason: 'a test says so' });

  expect(taskOf(await project.client.wait(run), 'job')).toMatchObject({ status: 'landed', attempts: 1 });
  expect(await project.teamFile('job.txt')).toBe('before\nafter');
});
