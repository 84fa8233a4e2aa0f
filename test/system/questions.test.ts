// Tests that agents can ask a person, and that what a person says reaches an agent.
import { expect } from 'vitest';
import { HUMANS } from '../support/humans.js';
import { agreeableTeam } from '../support/meetings.js';
import { newProject, statuses, taskOf, test } from '../support/project.js';
import { MEMBER, say } from '../support/stage.js';

const asking = {
  id: 'job',
  does: 'if [ -e job.txt ]; then echo second >> job.txt; else echo first > job.txt; echo QUESTION: Which port?; fi',
};

test('a question holds no slot, uses no attempt, and tells the person', async ({ project, stage, repository }) => {
  const hook = stage.command('hook', 'open told "$(cat)"');
  project.configure({ agents: ['a'], limits: { attempts: 1, runs: 1 }, hooks: { needs_person: hook } });
  const run = await project.start(asking, 'other');
  await project.until(run, 'other', { status: 'landed' });
  const { stdout, exitCode } = await repository.swarm(['wait']);

  expect([exitCode, stdout]).toEqual([
    3,
    expect.stringMatching(/Which port\?\n.*best guess[^]*answer \S+ "your answer"/),
  ]);
  expect((await project.client.status(run)).needs).toMatchObject({
    kind: 'question',
    question: 'Which port?',
    task: 'job',
  });
  expect(await stage.waitFor('told')).toContain('Which port?');
  expect((await project.run('next')).status).toBe('completed');

  await repository.swarm(['answer', run, 'Port', '8080', '--as', 'ann']);
  const ended = await project.client.wait(run);
  expect(taskOf(ended, 'job')).toMatchObject({ status: 'landed', attempts: 1 });
  expect(stage.turns('job')[1].prompt).toContain('Which port?\n  ann answered: Port 8080');
  expect([await project.teamFile('job.txt'), ended.summary]).toEqual([
    'first\nsecond',
    expect.stringContaining('ann answered: Port 8080'),
  ]);
  await expect(project.client.answer(run, 'Again')).rejects.toThrow('has ended');
});

test('without an answer, the agent goes on with its best guess and may not ask again', async ({ project, stage }) => {
  project.configure({ limits: { question: '1s' } });
  const run = await project.start({ id: 'job', does: 'echo > job.txt; echo QUESTION: Which port?' });
  await project.until(run, 'job', { status: 'landed' });

  expect((await project.client.wait(run)).summary).toContain(
    'Nobody answered "Which port?", so the agent went on with its best guess.',
  );
  expect(stage.turns().map(({ prompt }) => prompt.includes('QUESTION:'))).toEqual([true, false]);
});

test('two agents ask, one with the tool, and humans.json answers one question at a time', async ({
  project,
  stage,
  repository,
}) => {
  const run = await project.start(asking, {
    id: 'tool',
    does: `is_open asked || { ${MEMBER}; wait_for asked; exit; }; echo > tool.txt`,
  });
  await project.client.wait(run);
  const tools = await stage.toolsOf('tool');
  await tools.call('ask_person', { question: 'Which host?' });
  stage.open('asked');
  await project.until(run, 'tool', { waiting_for: 'an answer to its question' });

  await project.client.up();
  repository.write(HUMANS, JSON.stringify({ meeting_comments: [{ meeting_id: run, type: 'answer', content: '80' }] }));
  await project.until(run, 'job', { status: 'landed' });
  const { needs } = await project.client.wait(run);
  await expect(project.client.answer(run, 'late', { need: 'job/question/1' })).rejects.toThrow('Which host?');
  await project.client.answer(run, 'localhost', { need: needs.id });
  expect(statuses(await project.client.wait(run))).toEqual({ job: 'landed', tool: 'landed' });
});

test('a question survives a crash, and cancelling keeps the work', async () => {
  const project = await newProject();
  const { client } = project;
  const { run } = await project.run(asking);
  process.kill((await client.up()).pids.service, 'SIGKILL');
  expect((await client.wait(run)).needs.question).toBe('Which port?');
  const { ref } = taskOf(await client.cancel(run), 'job');
  expect(await project.repository.show(ref, 'job.txt')).toBe('first');
});

const listening =
  'if grep -q "Use tabs" "$STAGE/prompts/$$"; then echo tabs > job.txt; else echo spaces > job.txt; open busy; wait_for go; fi';

test('a comment during a turn is given in one more turn, before the work lands', async ({
  project,
  stage,
  repository,
}) => {
  project.configure({ limits: { attempts: 1 } });
  const run = await project.start({ id: 'job', does: listening });
  await stage.waitFor('busy');
  expect((await repository.swarm(['comment', run, 'Use tabs'])).stdout).toContain(`Sent to ${run}.`);
  expect((await repository.swarm(['status', run])).stdout).toMatch(/not heard yet +.*: Use tabs/);
  stage.open('go');

  expect(await project.client.wait(run)).toMatchObject({
    tasks: [{ status: 'landed', attempts: 1 }],
    comments: [{ content: 'Use tabs', status: 'heard', heard_by: ['job'] }],
  });
  expect([await project.teamFile('job.txt'), stage.turns().length]).toEqual(['tabs', 2]);
});

test.for([
  ['the checks', (stage) => ({ checks: [stage.command('check', 'open late; wait_for commented')] })],
  ['the verifier', () => ({ verify: true })],
])('a comment during %s takes the change back to its agent', async ([, settings], { project, stage }) => {
  project.configure(settings(stage));
  stage.script('verify', `open late; wait_for commented; ${say({ findings: [] })}`);
  stage.open('go');
  const run = await project.start({ id: 'job', does: listening });
  await stage.waitFor('late');
  await project.client.comment(run, 'Use tabs');
  if (!settings(stage).verify) await project.untilStep(run, 'reads the new comments');
  stage.open('commented');

  await project.client.wait(run);
  expect([await project.teamFile('job.txt'), await project.landed()]).toEqual(['tabs', ['job']]);
});

test('a comment that no agent saw is shown as unheard, with `revise` offered', async ({
  project,
  stage,
  repository,
}) => {
  project.configure({ limits: { attempts: 1 } });
  const run = await project.start({ id: 'job', does: 'open busy; wait_for go; exit 1' });
  await stage.waitFor('busy');
  await project.client.up();
  repository.write(
    HUMANS,
    JSON.stringify({ meeting_comments: [{ meeting_id: run, from: 'ann', content: 'Use tabs' }] }),
  );
  await expect.poll(() => repository.read(HUMANS)).toContain('"done"');
  stage.open('go');

  const { stdout } = await repository.swarm(['wait', run]);
  expect(stdout).toMatch(/Comments that no agent has seen:\n {2}- ann: Use tabs[^]*revise \S+ 'Use tabs'/);
  await expect.poll(() => repository.read(HUMANS)).toMatch(/"failed"[^]*before an agent saw it/);
  await expect(project.client.comment(run, 'More')).rejects.toThrow('swarm revise');
});

test('a comment that comes too late for its meeting reaches the tasks', async ({ project, stage }) => {
  agreeableTeam(project);
  stage.script('review', `open reviewing; wait_for go; ${say({ verdict: 'accept' })}`);
  const run = await project.client.submit({ request: 'make it faster' });
  await stage.waitFor('reviewing');
  await project.client.commentOnMeeting('planning', 'Use tabs');
  const [{ id }] = (await project.client.status(run)).meetings;
  await expect.poll(async () => JSON.stringify(await project.client.details.meeting(run, id))).toContain('Use tabs');
  stage.open('go');

  expect((await project.client.wait(run)).comments).toMatchObject([{ heard_by: ['cache'] }]);
  expect(stage.turns('cache')[0].prompt).toContain('Use tabs');
});
