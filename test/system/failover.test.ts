// The service remembers which agents are out of quota, so each test uses its own agent ids.
import { expect } from 'vitest';
import { ACCEPT, draft } from '../support/meetings.js';
import { taskOf, test } from '../support/project.js';
import { say } from '../support/stage.js';
import { agentRefusing } from '../support/strict-cli.js';

const OUT_FOR_A_DAY = 'echo "Try again in 24 hours"; exit 75';

test('a task that runs out of quota moves to another agent with its work and a handover note, and uses no attempt', async ({
  project,
  stage,
}) => {
  project.configure({ agents: ['first', 'second'], limits: { attempts: 1 } });
  stage.script('job.first', `echo begun > job.txt; echo "The parser is done, the tests are not."; ${OUT_FOR_A_DAY}`);
  stage.script('job.second', 'echo finished >> job.txt');

  const run = await project.run('job');

  expect(run.tasks).toMatchObject([{ status: 'landed', agent: 'second', attempts: 1 }]);
  expect(await project.teamFile('job.txt')).toBe('begun\nfinished');
  const { prompt } = stage.turns('job')[1];
  expect(prompt).toContain('You take over from first, which is out of quota.');
  expect(prompt).toContain('The parser is done, the tests are not.');
  expect(await project.steps(run.run)).toContain('job: second takes over from first');

  await project.run('later');
  expect(stage.turns('later').map(({ agent }) => agent)).toEqual(['second']);
});

test('an agent outside the team replaces the owner that a meeting chose, when that owner is out of quota', async ({
  project,
  stage,
}) => {
  project.configure({ agents: ['owner', 'spare'], limits: { reviews: 0 } });
  stage.reply('roles', { meeting: true, assignments: [{ agent: 'owner', role: 'developer' }] });
  stage.reply('draft', draft('Do it.'));
  stage.reply('chair', draft('Do it.', [{ id: 'job', prompt: 'Do it', agent: 'owner' }]));
  stage.reply('review', ACCEPT);
  stage.script('job.owner', OUT_FOR_A_DAY);

  const run = await project.client.wait(await project.client.submit({ request: 'do it' }));
  expect(run.tasks).toMatchObject([{ status: 'landed', agent: 'spare' }]);
});

test('a task whose pinned agent is out of quota releases its lease and shows why it waits, and `resume` retries it', async ({
  project,
  stage,
}) => {
  project.configure({ agents: ['pinned', 'idle'] });
  const run = await project.start({
    id: 'job',
    agent: 'pinned',
    does: `is_open paid || { ${OUT_FOR_A_DAY}; }; echo > job.txt`,
  });
  const waiting_for = expect.stringMatching(/pinned is out of quota, and is tried again at \d{4}-\d\d-\d\d [\d:]+ UTC/);
  await project.until(run, 'job', { status: 'waiting', waiting_for, attempts: 0 });
  expect(await project.client.status(run)).toMatchObject({ status: 'running', waiting_for });

  expect((await project.run({ id: 'other', files: ['job.txt', 'other.txt'] })).status).toBe('completed');

  stage.open('paid');
  await project.client.resume(run);
  expect(taskOf(await project.client.wait(run), 'job')).toMatchObject({
    status: 'landed',
    agent: 'pinned',
    attempts: 1,
  });
});

test('without a fallback agent, the run continues automatically when the quota resets, even after a restart', async ({
  project,
  stage,
}) => {
  project.configure({ agents: ['only'], limits: { quota_wait: '1h' } });
  const now = 'node -p "String(Date.now())"';
  const does = `note $(${now}); is_open once || { open once; echo "retry after 4s"; exit 75; }; echo > job.txt`;
  const run = await project.start({ id: 'job', does });
  await project.untilStep(run, 'only is out of quota');
  await project.client.down();

  expect((await project.client.wait(run)).status).toBe('completed');
  const [first, second] = stage.notes().map(Number);
  expect(second - first).toBeGreaterThanOrEqual(4000);
});

test("an unusable agent is skipped, and the run's notes say why", async ({ project }) => {
  project.configure({ agents: [{ id: 'broken', adapter: 'kimi' }, 'sound'] });
  const run = await project.run('job');
  expect(run).toMatchObject({
    tasks: [{ agent: 'sound', attempts: 1 }],
    notes: ['broken could not start: kimi was not found.'],
  });
});

test('a meeting continues without an attendee that is out of quota', async ({ project, stage }) => {
  project.configure({ agents: ['here', 'away'] });
  stage.reply('draft', draft('Redis.'));
  stage.reply('chair', draft('Redis.'));
  stage.reply('review', ACCEPT);
  stage.script('draft.away', OUT_FOR_A_DAY);

  const { meetings } = await project.client.wait(await project.client.meet({ question: 'Which store?' }));
  expect(meetings).toMatchObject([{ outcome: 'consensus' }]);
  expect(project.repository.read(meetings[0].minutes)).toContain('**absent**: is out of quota');
});

test.for(['draft', 'chair', 'review'])(
  'a meeting waits if all its attendees run out of quota in the %s turn',
  async (kind, { project, stage }) => {
    project.configure({ agents: [`one-${kind}`, `two-${kind}`] });
    const replies = { draft: draft('Mine.'), chair: draft("The chair's."), review: ACCEPT };
    for (const [name, reply] of Object.entries(replies)) stage.reply(name, reply);
    stage.script(kind, `is_open paid || { ${OUT_FOR_A_DAY}; }; ${say(replies[kind])}`);

    const run = await project.client.meet({ question: 'Which store?' });
    await expect.poll(async () => (await project.client.status(run)).waiting_for).toMatch(/UTC: .*is out of quota/);
    stage.open('paid');
    await project.client.resume(run);

    expect((await project.client.wait(run)).meetings).toMatchObject([
      { outcome: 'consensus', rounds: 1, proposal: "The chair's." },
    ]);
  },
);

test('an agent whose CLI refuses a flag uses no attempt, another agent takes over, and doctor names the flag', async ({
  project,
  repository,
}) => {
  const strict = agentRefusing('claude-code', '--allowedTools');
  const refusal = /refuses `--allowedTools` .* run `npm install -g @anthropic-ai\/claude-code@[\d.]+`/;
  project.configure({ agents: [strict, 'current'], limits: { attempts: 1 } });
  const run = await project.run('job');
  expect(run.tasks).toMatchObject([{ status: 'landed', agent: 'current', attempts: 1 }]);
  expect(run.notes).toContainEqual(expect.stringMatching(refusal));

  project.configure({ agents: [strict] });
  expect((await project.run('alone')).tasks).toMatchObject([
    { status: 'failed', error: expect.stringMatching(refusal) },
  ]);
  const { exitCode, stdout } = await repository.swarm(['doctor', '--json']);
  expect(exitCode).toBe(2);
  expect(JSON.parse(stdout).findings).toContainEqual({
    name: 'agent strict',
    status: 'problem',
    detail: expect.stringMatching(refusal),
  });
});
