import { expect } from 'vitest';
import { HUMANS } from '../support/humans.js';
import { ACCEPT, agreeableTeam, draft, OBJECT, plannedTask, request } from '../support/meetings.js';
import { test } from '../support/project.js';
import { say } from '../support/stage.js';

test("a follow-up goes to the line's author, and has the earlier request, diff and replies", async ({
  project,
  stage,
  repository,
}) => {
  project.configure({ agents: ['a', 'b'] });
  const first = await project.run(
    { id: 'limit', agent: 'b', does: 'printf "one\\nmax = 5\\n" > limit.txt; echo I chose five.' },
    { id: 'docs', agent: 'a', after: ['limit'] },
  );
  stage.script('main', 'echo "max = 9" > limit.txt');
  const { stdout } = await repository.swarm(['revise', first.run, 'Make it nine', '--at', 'limit.txt:2', '--json']);

  expect(JSON.parse(stdout)).toMatchObject({
    ...{ status: 'completed', follows: first.run, title: 'Make it nine', meetings: [] },
    tasks: [{ agent: 'b', title: 'Make it nine' }],
  });
  expect(stage.turns('main')[0].prompt).toMatch(
    /Do limit[^]*I chose five\.[^]*\+max = 5[^]*At `limit.txt:2`:\n\n```\nmax = 5\n```\n\nMake it nine/,
  );
  expect(await project.teamFile('limit.txt')).toBe('max = 9');

  stage.script('main', 'echo "max = 10" > limit.txt');
  await project.client.wait(await project.client.revise('last', 'No, ten'));
  expect(stage.turns('main')[1].prompt).toMatch(/Do limit[^]*Make it nine[^]*\+max = 9[^]*No, ten/);
});

test('a revision that cannot be made says why, and starts nothing', async ({ project, stage, repository }) => {
  const { run } = await project.run('job');
  const errorOf = async (...args) => (await repository.swarm(['revise', ...args])).stderr;
  expect(await errorOf(run, 'Fix', '--at', 'job.txt')).toContain('expected FILE:LINE');
  expect(await errorOf(run, 'Fix', '--at', 'job.txt:7')).toContain('job.txt has no line 7');
  expect(await errorOf(run, 'Fix', '--at', 'nope.txt:1')).toContain('has no file nope.txt');
  expect(await errorOf(run, ' ')).toContain('is empty');
  expect(project.client.resolve('last')).toBe(run);

  const live = await project.start({ id: 'slow', does: 'open busy; wait_for never' });
  await stage.waitFor('busy');
  expect(await errorOf(live, 'Fix')).toContain('use `swarm comment`');
});

/** The chair plans the task `small` once it has read the words "too large". */
function withTwoPlans(project, settings = {}) {
  agreeableTeam(project, settings);
  const [large, small] = ['large', 'small'].map((id) => say(draft(`A ${id} plan.`, [plannedTask(id)])));
  project.stage.script('chair', `if grep -q 'too large' "$STAGE/prompts/$$"; then ${small}; else ${large}; fi`);
}

test('a plan that waits is made again, with the reason and the old plan', async ({ project, stage }) => {
  withTwoPlans(project);
  const { run } = await request(project, { approvePlan: true });
  expect(await project.client.revise(run, 'It is too large')).toBe(run);

  expect((await project.client.wait(run)).needs).toMatchObject({ proposal: 'A small plan.', plan: [{ id: 'small' }] });
  expect(stage.turns('draft').at(-1).prompt).toMatch(/sent back[^]*A large plan\.[^]*Do large[^]*It is too large/);
  await project.client.approve(run);
  expect(await project.client.wait(run)).toMatchObject({ status: 'completed', comments: [{ status: 'heard' }] });
  expect([await project.landed(), stage.turns('small')[0].prompt.includes('A large plan')]).toEqual([['small'], false]);
});

test('a plan from a file is made again by a meeting', async ({ project }) => {
  withTwoPlans(project);
  const run = await project.client.submit({ plan: project.plan('large'), approvePlan: true });
  await project.client.wait(run);
  await project.client.revise(run, 'It is too large');
  expect((await project.client.wait(run)).needs.plan).toMatchObject([{ id: 'small' }]);
});

test('a meeting that could not agree is held again', async ({ project, stage }) => {
  withTwoPlans(project, { rules: { max_rounds: 1, at_limit: 'ask' } });
  stage.script('review', `if grep -q 'A small plan' "$STAGE/prompts/$$"; then ${say(ACCEPT)}; else ${say(OBJECT)}; fi`);
  const { run } = await request(project);
  await project.client.revise(run, 'It is too large');
  expect(await project.client.wait(run)).toMatchObject({ status: 'completed', tasks: [{ id: 'small' }] });
});

test.for([
  ['retry', (client, run) => client.retry(run)],
  ['revise', (client, run) => client.revise(run, 'Try again')],
  ['a new request', (client) => client.submit({ request: 'make it faster', approvePlan: true })],
])('the reason for a rejection reaches the plan that %s makes', async ([, goOn], { project }) => {
  withTwoPlans(project);
  const { run } = await request(project, { approvePlan: true });
  await project.client.reject(run, 'It is too large');
  expect((await project.client.wait(run)).status).toBe('failed');
  const next = await project.client.wait(await goOn(project.client, run));
  expect(next.needs.plan).toMatchObject([{ id: 'small' }]);
});

test('a request in humans.json can follow a run', async ({ project, stage, repository }) => {
  const { run } = await project.run('job');
  await project.client.up();
  repository.write(HUMANS, JSON.stringify({ task_requests: [{ follows: run, content: 'Add more', from: 'ann' }] }));

  await expect.poll(() => repository.read(HUMANS)).toContain('"done"');
  expect(await project.client.status('last')).toMatchObject({ follows: run, origin: { from: 'ann' } });

  // The same words about another run are a new request.
  const second = project.client.resolve('last');
  stage.script('main', 'echo more >> main.txt');
  repository.write(HUMANS, JSON.stringify({ task_requests: [{ follows: second, content: 'Add more', from: 'ann' }] }));
  await expect.poll(() => project.client.status('last')).toMatchObject({ follows: second, status: 'completed' });
});
