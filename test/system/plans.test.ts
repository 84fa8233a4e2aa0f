import { expect } from 'vitest';
import { statuses, taskOf, test } from '../support/project.js';

test('a plan lands one commit per task, in order, with trailers', async ({ project, repository }) => {
  const plan = project.plan({ id: 'api', prompt: 'Use it in login\n\nKeep it short.', after: ['schema'] }, 'schema');
  const { exitCode, stdout, stderr } = await repository.swarm(['submit', '--plan', plan, '--json', '--yes']);
  const run = JSON.parse(stdout);

  expect(exitCode).toBe(0);
  expect(run).toMatchObject({
    status: 'completed',
    branch: project.team,
    waiting_for: null,
    meetings: [],
    usage: { input_tokens: 0, output_tokens: 0, usd: null },
  });
  const commit = await repository.git('rev-parse', project.team);
  expect(run.tasks[0]).toMatchObject({ id: 'api', status: 'landed', agent: 'a', commit, attempts: 1, error: null });
  expect(await project.landed()).toEqual(['schema', 'api']);
  expect(await repository.git('log', '-1', '--format=%B', commit)).toBe(
    `Use it in login\n\nKeep it short.\n\nSwarm-Run: ${run.run}\nSwarm-Task: api\nSwarm-Agent: a\n`,
  );
  expect(stderr).toMatch(/^\d\d:\d\d:\d\d schema: a starts: Do schema$/m);
  expect(stderr).not.toContain('\u001b');
  expect(await repository.git('for-each-ref', `refs/swarm/${run.run}`)).toBe('');
});

test('independent tasks run in parallel, up to the number of slots', async ({ project, stage }) => {
  project.configure({ agents: [{ id: 'a', slots: 2 }] });
  const held = (id) => ({ id, does: `open ${id}; wait_for go; echo > ${id}.txt` });
  const run = await project.start(held('one'), held('two'), held('three'));

  await project.untilStep(run, 'waiting for an agent: a is busy with');
  await expect.poll(() => stage.turns().length).toBe(2);
  const { tasks } = await project.client.status(run);
  expect(tasks.map(({ status }) => status).sort()).toEqual(['running', 'running', 'waiting']);

  stage.open('go');
  expect((await project.client.wait(run)).status).toBe('completed');
});

test("an agent's prompt has its task, files, checks and the summaries of its dependencies", async ({
  project,
  stage,
}) => {
  project.configure({ checks: ['true'], protect: ['.github/**'] });
  await project.run(
    { id: 'schema', does: 'echo > schema.txt; echo "The table is called sessions."' },
    {
      id: 'api',
      after: ['schema'],
      checks: ['test -e api.txt'],
      interfaces: ['login(name)'],
      does: 'test -e schema.txt && echo "$SWARM_TURN $SWARM_AGENT $SWARM_RUN" > api.txt',
    },
  );

  const [{ prompt }] = stage.turns('api');
  for (const part of [
    'Your role is developer',
    '## Your task: api\n\nDo api',
    '- login(name)',
    'These are yours to change:\n- `api.txt`',
    '- `.github/**`',
    'The table is called sessions.',
    '- `true`\n- `test -e api.txt`',
  ]) {
    expect(prompt).toContain(part);
  }
  expect(await project.teamFile('api.txt')).toBe(`work a ${project.client.resolve('last')}`);
});

test('a failed task keeps its work and skips its dependants, and retry runs only the tasks that did not land', async ({
  project,
  repository,
}) => {
  const { stage } = project;
  project.configure({ limits: { attempts: 2 } });
  const plan = project.plan(
    { id: 'bad', does: 'echo half > bad.txt; is_open fixed || { echo "no luck" >&2; exit 3; }' },
    { id: 'child', after: ['bad'] },
    { id: 'grandchild', after: ['child'] },
    'other',
  );
  const { exitCode, stdout } = await repository.swarm(['submit', '--plan', plan, '--yes']);
  const run = await project.client.status('last');
  const ref = `refs/swarm/${run.run}/bad`;

  expect(exitCode).toBe(1);
  expect(statuses(run)).toEqual({ bad: 'failed', child: 'skipped', grandchild: 'skipped', other: 'landed' });
  expect(taskOf(run, 'bad')).toMatchObject({ attempts: 2, error: 'a exited with code 3\nno luck', ref });
  expect(await repository.show(ref, 'bad.txt')).toBe('half');
  expect(repository.read(run.report)).toContain(ref);
  for (const part of ['bad: a exited with code 3', `git show ${ref}`, 'Cost ', `swarm retry ${run.run}`]) {
    expect(stdout).toContain(part);
  }

  stage.open('fixed');
  const retried = await repository.swarm(['retry', 'last', '--json']);
  expect(JSON.parse(retried.stdout)).toMatchObject({ run: run.run, status: 'completed' });
  expect(await project.landed()).toEqual(['other', 'bad', 'child', 'grandchild']);
  expect(stage.turns('other')).toHaveLength(1);
  expect(stage.turns('bad').at(-1).prompt).toContain('An earlier run of this task did not land');
});

test('a task that changes nothing fails, unless it sets no_change', async ({ project }) => {
  project.configure({ limits: { attempts: 1 } });
  const run = await project.run({ id: 'idle', does: 'true' }, { id: 'look', does: 'true', no_change: true });

  expect(taskOf(run, 'idle')).toMatchObject({ status: 'failed', error: 'a changed nothing', ref: null });
  expect(taskOf(run, 'look')).toMatchObject({ status: 'landed', commit: null });
  expect(await project.landed()).toEqual([]);
});

test('another agent takes over from an agent that fails, unless the task names its agent', async ({
  project,
  stage,
}) => {
  project.configure({ agents: ['a', 'b'], limits: { attempts: 2 } });
  stage.script('free.a', 'echo begun > free.txt; exit 1');
  stage.script('free.b', 'echo finished >> free.txt');
  expect(taskOf(await project.run('free'), 'free')).toMatchObject({ status: 'landed', agent: 'b', attempts: 2 });
  expect(await project.teamFile('free.txt')).toBe('begun\nfinished');

  await project.run({ id: 'pinned', agent: 'b', does: 'exit 1' });
  expect(stage.turns('pinned').map(({ agent }) => agent)).toEqual(['b', 'b']);
});

test('exit code 75 does not use an attempt', async ({ project, stage }) => {
  project.configure({ limits: { attempts: 1, quota_wait: '200ms' } });
  const run = await project.run({ id: 'late', does: 'is_open once || { open once; exit 75; }; echo > late.txt' });

  expect(taskOf(run, 'late')).toMatchObject({ status: 'landed', attempts: 1 });
  expect(stage.turns()).toHaveLength(2);
});

test("the user's new commits are merged into the team branch before each run", async ({ project, repository }) => {
  await project.run('first');
  await repository.commit({ 'mine.txt': 'mine\n' });
  await project.run({ id: 'second', does: 'cat mine.txt first.txt > second.txt' });
  expect(await project.teamFile('second.txt')).toBe('mine\nfirst');
});

test("the user's checkout is untouched, and a notice lists the uncommitted changes that agents won't see", async ({
  project,
  repository,
}) => {
  repository.write('README.md', 'edited\n');
  repository.write('staged.txt', 'staged\n');
  await repository.git('add', 'staged.txt');
  const state = () => repository.git('status', '--porcelain=2', '--branch', '--', '.', ':(exclude).doc');
  const before = await state();

  await project.run({ id: 'readme', files: ['README.md'], does: 'echo more >> README.md' });

  expect(project.notices.join('\n')).toContain("Agents won't see your uncommitted changes (README.md, staged.txt)");
  expect(await project.teamFile('README.md')).toBe('A shop\nmore');
  expect(await state()).toBe(before);
  expect(repository.read('README.md')).toBe('edited\n');
});

test('a request of the maximum size reaches the agent in full', async ({ project, stage }) => {
  const request = `${'长'.repeat(87_000)} the end`;
  const run = await project.client.wait(await project.client.submit({ request, agent: 'a' }));

  expect(run.status).toBe('completed');
  expect(stage.turns('main')[0].prompt).toContain(request);
});

test('runs beyond the limit are queued, and start by priority', async ({ project, stage }) => {
  project.configure({ limits: { runs: 1 } });
  const submit = (task, priority) => project.client.submit({ plan: project.plan(task), priority });
  const first = await submit({ id: 'first', does: 'open busy; wait_for go; echo > first.txt' }, 'medium');
  await stage.waitFor('busy');
  const [low, high] = [await submit('low', 'low'), await submit('high', 'high')];
  await project.untilStep(high, 'waiting for its turn');
  expect(await project.client.status(low)).toMatchObject({
    status: 'queued',
    waiting_for: `its turn, after 1 active run (${first})`,
  });

  stage.open('go');
  await project.client.wait(low);
  expect(await project.landed()).toEqual(['first', 'high', 'low']);
});
