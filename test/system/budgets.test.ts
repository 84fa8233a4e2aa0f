import { expect } from 'vitest';
import { draft } from '../support/meetings.js';
import { loggedInClaude } from '../support/logged-in-claude.js';
import { scriptedModel, text, tool } from '../support/model/server.js';
import { statuses, taskOf, test } from '../support/project.js';
import { say } from '../support/stage.js';

const costing = (id, usd, more = {}) => ({ id, does: `spend 100 ${usd}; echo > ${id}.txt`, ...more });

test('at the budget no turn starts, the command exits with code 3, and resume --budget continues the run', async ({
  project,
  repository,
  stage,
}) => {
  const plan = project.plan(costing('one', 1.25), costing('two', 1, { after: ['one'] }));
  const stopped = await repository.swarm(['submit', '--plan', plan, '--budget', '1', '--yes']);

  expect(stopped.exitCode).toBe(3);
  expect(stopped.stdout).toContain('Waiting for a person to raise the budget: the run has spent $1.25 of its $1.00');
  expect(stopped.stdout).toMatch(/swarm resume \S+ --budget usd=2 /);
  expect(await project.client.status('last')).toMatchObject({
    status: 'waiting',
    budget: { usd: 1 },
    budget_reached: ['usd'],
  });
  expect([await project.landed(), stage.turns('two')]).toEqual([['one'], []]);

  await expect(project.client.resume('last')).rejects.toThrow('Add --budget with the new total');
  await expect(project.client.resume('last', { budget: 1.1 })).rejects.toThrow('has spent $1.25 of its $1.10 already');
  await expect(project.client.approve('last')).rejects.toThrow('has nothing to approve');

  await project.client.down();
  expect((await repository.swarm(['resume', 'last', '--budget', '5'])).exitCode).toBe(0);
  expect(await project.client.wait('last')).toMatchObject({
    status: 'completed',
    budget: { usd: 5 },
    usage: { usd: 2.25 },
  });
});

test('a token budget stops an unpriced model between calls, and its work and session continue after a resume', async ({
  project,
  repository,
}) => {
  const writes = ['a', 'b', 'c'].map((path) => tool('write', { path, content: path }));
  const model = await scriptedModel(({ earlierPrompts }) =>
    earlierPrompts.length === 0 ? writes : [writes[2], text('Done.')],
  );
  const models = { providers: { own: { base_url: model.url } } };
  project.configure({
    agents: [{ id: 'm', adapter: 'model', model: 'own/m1' }],
    models,
    budget: { usd: 0.01, tokens: 2000 },
  });

  const waiting = await project.run('job');
  expect(waiting).toMatchObject({
    status: 'waiting',
    budget_reached: ['tokens'],
    usage: { input_tokens: 2000, usd: null },
  });
  expect(model.conversations).toHaveLength(2);
  expect(await repository.filesAt(waiting.tasks[0].ref)).toEqual(['README.md', 'a', 'b']);

  await project.client.resume(waiting.run, { budget: '10k' });
  const done = await project.client.wait(waiting.run);
  expect(done).toMatchObject({ tasks: [{ status: 'landed', attempts: 1 }], usage: { input_tokens: 4000, usd: null } });
  expect(await project.teamFiles()).toEqual(['README.md', 'a', 'b', 'c']);
});

test('a task at its budget blocks no other task, and the run waits after the other tasks finish', async ({
  project,
}) => {
  project.configure({ budget: { task: { usd: 1 } } });
  const run = await project.run(
    { id: 'greedy', does: 'spend 1 2; exit 1' },
    costing('one', 0.9),
    costing('two', 0.9, { after: ['one'] }),
  );
  expect(run).toMatchObject({ status: 'waiting', budget_reached: ['task.usd'] });
  expect(statuses(run)).toEqual({ greedy: 'waiting', one: 'landed', two: 'landed' });
});

test('work goes to another agent when an agent reaches its own budget', async ({ project }) => {
  project.configure({ agents: [{ id: 'dear', budget: { tokens: 100 } }, 'cheap'] });
  const run = await project.run(costing('one', 1), costing('two', 1, { after: ['one'] }));
  expect(run.tasks.map(({ agent }) => agent)).toEqual(['dear', 'cheap']);
});

test('a meeting waits at the budget, and pays for no draft twice', async ({ project, stage }) => {
  project.configure({ agents: ['a'] });
  stage.script('draft', `spend 100 1; ${say(draft('Redis.'))}`);
  stage.script('chair', `spend 100 1; ${say(draft('Redis.'))}`);

  const run = await project.client.meet({ question: 'Which store?', budget: 1 });
  expect(await project.client.wait(run)).toMatchObject({ status: 'waiting', usage: { usd: 1 } });
  expect(stage.turns()).toHaveLength(1);
  await project.client.resume(run, { budget: 2 });
  expect(await project.client.wait(run)).toMatchObject({ status: 'completed', usage: { usd: 2 } });
  // The lone agent wrote all of the draft, so it is not asked to review it.
  expect(stage.turns().map(({ name }) => name)).toEqual(['draft', 'chair']);
});

test('a retry keeps the --budget limit and the amount already spent', async ({ project }) => {
  project.configure({ limits: { attempts: 1 } });
  const run = await project.client.submit({ plan: project.plan({ id: 'job', does: 'spend 1 3; exit 1' }), budget: 2 });
  expect((await project.client.wait(run)).status).toBe('failed');
  const retried = await project.client.wait(await project.client.retry(run));
  expect(taskOf(retried, 'job').waiting_for).toContain('the run has spent $3.00 of its $2.00');
});

test("a budget in dollars gives a warning if an agent's price is unknown", async ({ project }) => {
  project.configure({ budget: { usd: 5 } });
  expect((await project.run('job')).usage).toMatchObject({ usd: null, unpriced_turns: 1 });
  expect(project.notices).toContainEqual(
    expect.stringContaining('The budget in dollars may miss a, whose price is not known'),
  );
});

test('a logged-in CLI assigns the roles and works without the exported key, and commands show the bill and the quota', async ({
  project,
  repository,
  stage,
}) => {
  const vendor = await scriptedModel(() => []);
  project.configure({
    agents: [loggedInClaude(stage)],
    models: { providers: { anthropic: { base_url: vendor.url } } },
    limits: { reviews: 0 },
  });
  const swarm = (...args) => repository.swarm([...args, '--yes'], { env: { ANTHROPIC_API_KEY: 'exported-key' } });
  const billing =
    "agent claude uses the CLI's login; roles and the chair use claude (if that fails, ANTHROPIC_API_KEY);";

  const { stdout, stderr } = await swarm('submit', 'write job.txt', '--budget', '5', '--json');
  expect(JSON.parse(stdout), stderr).toMatchObject({ status: 'completed', roles_assigned_by: 'model' });
  expect(stderr).toContain(`Billing: ${billing} the run's budget is $5.00\n`);
  expect([stage.notes(), vendor.conversations]).toEqual([['roles with no key', 'work with no key'], []]);

  expect(JSON.parse((await swarm('doctor', '--json')).stdout).findings).toEqual(
    expect.arrayContaining([
      { name: 'roles and chair', status: 'ok', detail: 'agent/claude' },
      { name: 'billing', status: 'ok', detail: `${billing} there is no budget` },
      { name: 'keys', status: 'ok', detail: expect.stringContaining('does not get ANTHROPIC_API_KEY') },
    ]),
  );
  expect((await swarm('status')).stdout).toMatch(
    /Remaining quota\n +claude +75% +of the quota for 5 hours +resets at 2100/,
  );
  const quota = { agent: 'claude', windows: [{ window_minutes: 300, remaining_percent: 75 }] };
  expect(JSON.parse((await swarm('status', 'last', '--json')).stdout).quotas).toMatchObject([quota]);
  expect((await project.client.details.team()).agents).toMatchObject([{ id: 'claude', quota }]);
});
