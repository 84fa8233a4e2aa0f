import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { ACCEPT, draft } from '../support/meetings.js';
import { test } from '../support/project.js';
import { CLI } from '../support/repository.js';
import { MEMBER } from '../support/stage.js';
import { connectMcp } from '../support/stand-ins/mcp-client.js';
import { temporalOf } from '../support/temporal.js';

async function swarmMcp({ root }, flags = [], variables = {}) {
  const server = await connectMcp({
    command: 'node',
    args: [CLI, 'mcp', ...flags],
    cwd: root,
    env: { ...process.env, ...variables },
  });
  onTestFinished(server.close);
  return { ...server, json: async (...call) => JSON.parse((await server.call(...call)).text) };
}

const member = (id, agent) => ({ id, agent, does: `${MEMBER}; wait_for go; echo > ${id}.txt` });

async function twoAtWork(project) {
  project.configure({ agents: ['ann', 'bo'] });
  const run = await project.start(member('api', 'ann'), member('ui', 'bo'));
  return { run, ann: await project.stage.toolsOf('api'), bo: await project.stage.toolsOf('ui') };
}

function dialoguesIn(repository) {
  return readdirSync(join(repository.root, '.doc/dialogues'))
    .sort()
    .map((name) => ({ name, ...JSON.parse(repository.read(`.doc/dialogues/${name}`)) }));
}

test("a person's agent submits, comments and follows, but cannot confirm commands", async ({
  project,
  repository,
  stage,
}) => {
  stage.script('main', 'wait_for go; echo > job.txt');
  const request = { request: 'write job.txt', agent: 'a' };
  const unconfirmed = await swarmMcp(repository);
  expect((await unconfirmed.tools()).map(({ name }) => name)).toEqual(
    'submit status comment answer revise apply discard takeover hand_back'.split(' '),
  );
  expect(await unconfirmed.call('submit', request)).toEqual({
    isError: true,
    text: expect.stringContaining('has not been confirmed'),
  });

  const swarm = await swarmMcp(repository, ['--yes']);
  const { run, notices } = await swarm.json('submit', request);
  expect(notices).toEqual([expect.stringContaining('No checks are set'), expect.stringMatching(/^Billing: /)]);
  await swarm.call('comment', { run, content: 'Keep it short' });
  await project.untilStep(run, 'says: Keep it short');
  expect((await swarm.json('status', { run, wait_seconds: 0.1 })).ended_at).toBeNull();

  stage.open('go');
  await expect.poll(() => swarm.json('status', { run, wait_seconds: 50 })).toMatchObject({ status: 'completed' });
  expect((await swarm.json('status')).runs[0].run).toBe(run);
  expect(await swarm.call('status', { run: 'nope' })).toEqual({
    isError: true,
    text: expect.stringContaining('There is no run "nope"'),
  });
});

test("a person's agent answers, takes over, revises, applies and discards", async ({ project, repository, stage }) => {
  const swarm = await swarmMcp(repository, ['--yes']);
  const does = 'if is_open asked; then open busy; wait_for never; else open asked; echo QUESTION: Which?; fi';
  const { run } = await project.run({ id: 'job', does });
  await swarm.json('answer', { run, content: 'That one' });
  await stage.waitFor('busy');
  writeFileSync(join((await swarm.json('takeover', { run })).directory, 'job.txt'), 'mine\n');
  await swarm.json('hand_back', { run });
  await project.client.wait(run);

  const followUp = await swarm.json('revise', { run, comments: [{ path: 'job.txt', line: 1, content: 'More' }] });
  expect(await project.client.wait(followUp.run)).toMatchObject({ follows: run, delivery: 'pending' });
  expect(await swarm.json('discard', { run: followUp.run })).toMatchObject({ commits: 1 });
  expect(await swarm.json('apply', { run })).toMatchObject({ commits: 1 });
  expect([repository.read('job.txt'), repository.has('main.txt')]).toEqual(['mine\n', false]);
});

test("a person's agent learns nothing of a private run's content", async ({ project, repository }) => {
  project.configure({ agents: [{ id: 'a', local: true }] });
  const run = await project.client.submit({ request: 'merger terms', agent: 'a', class: 'local_privacy' });
  await project.client.wait(run);
  expect(await (await swarmMcp(repository)).json('status', { run: 'last' })).toEqual({
    run: run.slice(-4),
    status: 'completed',
    class: 'local_privacy',
  });
});

test('within a turn, `swarm mcp` offers only the team member tools, which stop working when the turn ends', async ({
  project,
  repository,
  stage,
}) => {
  const run = await project.start({ id: 'job', does: 'open socket "$SWARM_MEMBER"; wait_for go; echo > job.txt' });
  const inTurn = { SWARM_MEMBER: await stage.waitFor('socket'), SWARM_TURN: 'work' };

  const tools = await (await swarmMcp(repository, [], inTurn)).tools();
  expect(Object.fromEntries(tools.map(({ name, inputSchema }) => [name, Object.keys(inputSchema.properties)]))).toEqual(
    {
      ...{ read_others: [], write_state: ['state'], update_heartbeat: [], join_meeting: [] },
      ...{ claim_files: ['paths'], ask_agent: ['agent', 'question', 'seconds'], ask_person: ['question'] },
    },
  );

  stage.open('go');
  await project.client.wait(run);
  expect((await repository.swarm(['mcp'], { env: inTurn })).stderr).toContain(
    'The turn that these tools belong to has ended',
  );
  expect((await repository.swarm(['mcp'], { env: { SWARM_TURN: 'draft' } })).exitCode).toBe(2);
});

test("members see each other's state, and each writes only its own", async ({ project }) => {
  const { ann, bo } = await twoAtWork(project);
  await ann.call('write_state', { state: 'The route is /login', agent: 'bo' });

  const othersOf = async (tools) => JSON.parse((await tools.call('read_others')).text);
  expect(await othersOf(bo)).toEqual([
    {
      agent: 'ann',
      role: 'developer',
      status: 'working',
      tasks: [{ task: 'api', files: ['api.txt'] }],
      state: { task: 'api', text: 'The route is /login' },
    },
  ]);
  expect(await othersOf(ann)).toMatchObject([{ agent: 'bo', state: null }]);

  const before = Date.now();
  await bo.call('update_heartbeat');
  const { agents } = await (await temporalOf(project)).status('project');
  expect(agents.find(({ id }) => id === 'bo').lastSeen).toBeGreaterThanOrEqual(before);
});

test('claim_files adds free paths to the lease, and names who holds the others', async ({ project }) => {
  const { ann, bo } = await twoAtWork(project);
  const claim = (tools, ...paths) => tools.call('claim_files', { paths });

  expect(await Promise.all([claim(ann, './docs/'), claim(ann, 'free.txt', 'ui.txt')])).toEqual([
    { isError: false, text: 'Yours to change: docs.' },
    { isError: true, text: expect.stringContaining('held by task ui') },
  ]);
  expect((await claim(bo, 'docs/api.md')).text).toContain('held by task api');
  expect((await claim(bo, 'free.txt')).isError).toBe(false);
  expect((await claim(bo, '../x')).text).toContain('is outside the repository');
  expect((await claim(bo, '.doc/swarm.yaml')).text).toContain('never land');
});

test('two busy members can ask each other at the same time, and each question is recorded and its cost counted', async ({
  project,
  repository,
  stage,
}) => {
  const both = 'open $SWARM_AGENT; wait_for ann; wait_for bo';
  stage.script(
    'answer',
    `${both}; spend 10 0.5; echo x > stray.txt; echo "$SWARM_AGENT says yes\${SWARM_MEMBER:+ with tools}"`,
  );
  const { run, ann, bo } = await twoAtWork(project);

  const answers = await Promise.all([
    ann.call('ask_agent', { agent: 'bo', question: 'JSON?' }),
    bo.call('ask_agent', { agent: 'ann', question: 'REST?' }),
  ]);
  expect(answers.map(({ text }) => text)).toEqual(['bo says yes', 'ann says yes']);
  expect(dialoguesIn(repository)).toMatchObject([
    {
      name: expect.stringMatching(/^ann_bo_\d{8}T/),
      run,
      task: 'api',
      question: 'JSON?',
      outcome: 'answered',
      answer: 'bo says yes',
    },
    { from: 'bo', to: 'ann', question: 'REST?' },
  ]);

  stage.open('go');
  expect((await project.client.wait(run)).usage.usd).toBe(1);
  expect(await project.teamFiles()).toEqual(['README.md', 'api.txt', 'ui.txt']);
});

test('a question has a deadline, and must be addressed to a teammate', async ({ project, repository, stage }) => {
  stage.script('answer', 'wait_for never');
  const { ann } = await twoAtWork(project);
  const ask = async (agent) => (await ann.call('ask_agent', { agent, question: 'Well?', seconds: 0.5 })).text;

  expect(await ask('bo')).toBe('bo did not answer within 0.5s. Decide for yourself.');
  expect(dialoguesIn(repository)).toMatchObject([{ outcome: 'timed_out', answer: null }]);
  expect([await ask('ann'), await ask('cy')]).toEqual(['That is you.', 'unknown teammate "cy"; expected one of bo']);
});

test('join_meeting marks only its caller as arrived, while the caller is still working', async ({ project, stage }) => {
  stage.reply('draft', draft('Redis.'));
  stage.reply('chair', draft('Redis.'));
  stage.reply('review', ACCEPT);
  const { ann, bo } = await twoAtWork(project);
  expect((await ann.call('join_meeting')).text).toBe('No meeting is waiting for you.');

  const meeting = await project.client.meet({ question: 'Which store?' });
  await project.untilStep(meeting, 'ann is busy');
  await project.untilStep(meeting, 'bo is busy');
  await ann.call('join_meeting', { agent: 'bo' });
  await expect.poll(async () => (await project.client.status(meeting)).waiting_for).toBe('bo to arrive');
  await bo.call('join_meeting');
  expect((await project.client.wait(meeting)).meetings).toMatchObject([{ outcome: 'consensus' }]);
});
