import { expect } from 'vitest';
import { editorOf, recordOf } from '../support/humans.js';
import { taskOf, test } from '../support/project.js';

const names = (stage) => stage.turns().map(({ name }) => name);
const slow = (id, more = {}) => ({
  id,
  does: `if [ -e ${id}.txt ]; then echo after >> ${id}.txt; else echo before > ${id}.txt; open ${id}; wait_for go; fi`,
  ...more,
});

test('an urgent request interrupts the task that holds its files, and that task later continues its work', async ({
  project,
  stage,
}) => {
  project.configure({ agents: ['a'] });
  const id = await project.start(slow('job', { files: ['job.txt', 'main.txt'] }));
  await stage.waitFor('job');
  await project.until(await project.start('queued'), 'queued', { waiting_for: expect.stringContaining('a is busy') });
  const editor = editorOf(project);
  editor.add('task_requests', {
    id: 'fire',
    content: 'Fix it',
    priority: 'high',
    urgent: true,
    target_files: ['main.txt'],
  });

  await editor.until('fire', { status: 'done' });
  const run = await project.client.wait(id);
  expect(names(stage).slice(0, 2)).toEqual(['job', 'main']);
  expect(taskOf(run, 'job')).toMatchObject({ status: 'landed', attempts: 1 });
  expect(await project.teamFile('job.txt')).toBe('before\nafter');
  expect(await project.steps(id)).toContainEqual(
    expect.stringMatching(/^job: was interrupted, since the urgent run fix-it-\w+ needs its files/),
  );
});

test('--urgent interrupts the task that holds its agent, and no other', async ({ project, stage, repository }) => {
  project.configure({ agents: ['a', 'b'] });
  const id = await project.start(slow('one', { agent: 'a' }), slow('two', { agent: 'b' }));
  await Promise.all(['one', 'two'].map((gate) => stage.waitFor(gate)));

  const { exitCode } = await repository.swarm(['submit', 'Fix it', '--urgent', '--agent', 'b', '--files', 'main.txt']);
  expect(exitCode).toBe(0);
  await project.until(id, 'two', { status: 'landed' });
  stage.open('go');
  await project.client.wait(id);
  expect(names(stage).slice(2)).toEqual(['main', 'two']);
});

test('high-priority requests run next, medium ones in order, and low ones when the team is idle', async ({
  project,
  stage,
}) => {
  project.configure({ agents: ['a'] });
  stage.reply('roles', { meeting: false, assignments: [{ agent: 'a', role: 'developer' }] });
  stage.script('main', 'note ${SWARM_RUN%-*}; echo > ${SWARM_RUN%-*}.txt');
  await project.start(slow('job'));
  await stage.waitFor('job');
  const editor = editorOf(project);
  const priorities = { low: 'low', first: 'normal', second: 'medium', high: 'high' };
  editor.add(
    'task_requests',
    ...Object.entries(priorities).map(([id, priority]) => ({ id, content: id, priority, target_files: `${id}.txt` })),
  );

  await expect.poll(() => recordOf(project, 'resources/resource_pool').waiting).toHaveLength(3);
  await expect
    .poll(() => recordOf(project, 'task_queue').queue.at(-1))
    .toMatchObject({ request: 'low', status: 'queued' });
  stage.open('go');
  await editor.until('low', { status: 'done' });
  expect(stage.notes()).toEqual(['high', 'first', 'second', 'low']);
  expect(names(stage).filter((name) => name === 'job')).toHaveLength(1);
});
