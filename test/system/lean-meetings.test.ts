// Tests that a meeting pays for no turn and no text that adds nothing.
import { expect } from 'vitest';
import { agreeableTeam, plannedTask, request } from '../support/meetings.js';
import { test } from '../support/project.js';
import { say } from '../support/stage.js';

/** The proposals are numbered in the order of their texts, so agent-2's is proposal 1. */
function withThreeProposals(project, chair, settings = {}) {
  agreeableTeam(project, settings);
  const tasks = [plannedTask('one', { interfaces: ['f(x)'] }), plannedTask('two'), plannedTask('extra')];
  project.stage.reply('draft.agent-2', { proposal: 'A small cache.', tasks });
  project.stage.reply('chair', chair);
}
const reviewers = (stage) =>
  stage
    .turns('review')
    .map(({ agent }) => agent)
    .sort();

test('the chair adopts a proposal as it stands, and its author is not asked to review it', async ({
  project,
  stage,
}) => {
  withThreeProposals(project, { base: 1, tasks: [{ id: 'two', agent: 'agent-3' }] });
  const run = await request(project);

  expect(run).toMatchObject({ status: 'completed', meetings: [{ proposal: 'A small cache.', outcome: 'consensus' }] });
  expect(run.tasks.map(({ id }) => id)).toEqual(['one', 'two', 'extra']);
  expect(reviewers(stage)).toEqual(['agent-1', 'agent-3']);
  expect(stage.turns('review')[0].prompt).toContain('Which requirement or example of the request does this draft miss');
  expect(stage.turns('one')[0].prompt).toMatch(/The request outranks the plan[^]*f\(x\)/);
});

test('the chair gives only what differs, and then everyone reviews it', async ({ project, stage }) => {
  const tasks = [{ id: 'one', after: ['two'], prompt: null }, plannedTask('three')];
  withThreeProposals(
    project,
    { base: 1, proposal: 'Limit its size.', tasks, drop: ['extra'] },
    { models: { fallbacks: ['agent/agent-1'] } },
  );
  const run = await request(project);

  expect(run.meetings[0].proposal).toMatch(/^A small cache\.[^]*Limit its size\.$/);
  expect(run.tasks).toMatchObject([{ id: 'one', title: 'Do one', after: ['two'] }, { id: 'two' }, { id: 'three' }]);
  expect(reviewers(stage)).toEqual(['agent-1', 'agent-2', 'agent-3']);
});

test.for([
  [{ base: 9 }, 'base: expected a number from 1 to 3'],
  [{ base: 1, tasks: [{ id: 'new' }] }, 'tasks[0].prompt: is missing'],
  [{ base: 1, drop: ['nope'] }, 'unknown task "nope"'],
])('the reply %j is sent back to the chair', async ([reply, problem], { project, stage }) => {
  withThreeProposals(project, {});
  stage.script('chair', `if is_open asked; then ${say({ base: 1 })}; else open asked; ${say(reply)}; fi`);
  const { needs } = await request(project, { approvePlan: true });
  expect([needs.plan.length, stage.turns('chair')[1].prompt]).toEqual([3, expect.stringContaining(problem)]);
});

test("a review may run things, reads the diff, the checks and all of an author's notes, and ends if nobody finds a fault", async ({
  project,
  stage,
  repository,
}) => {
  agreeableTeam(project, { limits: { reviews: 2 }, setup: 'echo ready > .installed', checks: ['test -e cache.txt'] });
  stage.script('cache', 'echo cached > cache.txt; echo First caveat; seq 1000; echo Last caveat');
  stage.script(
    'draft',
    `note $SWARM_MEETING $SWARM_ACCESS $(cat .installed 2>/dev/null); ${say({ proposal: 'Sound.' })}`,
  );
  const run = await request(project);

  expect(run.meetings[1]).toMatchObject({ kind: 'review', outcome: 'consensus', rounds: 0 });
  expect(
    stage
      .turns()
      .slice(-4)
      .map(({ name }) => name),
  ).toEqual(['cache', 'draft', 'draft', 'draft']);
  expect(stage.notes().map((note) => note.replace('read ready', 'read'))).toEqual([
    ...Array(3).fill('planning read'),
    ...Array(3).fill('review shell ready'),
  ]);
  expect(stage.turns().at(-1).prompt).toMatch(
    /It passed `test -e cache.txt`[^]*First caveat[^]*Last caveat[^]*\+cached/,
  );
  expect(repository.read(run.meetings[1].minutes)).toContain('No attendee found a fault');
});

test("a person's objection keeps a review open, although no draft has a finding", async ({ project, stage }) => {
  agreeableTeam(project, { limits: { reviews: 1 } });
  stage.script(
    'draft',
    `[ $SWARM_MEETING = planning ] || { open reviewing; wait_for go; }; ${say({ proposal: 'Sound.' })}`,
  );
  const id = await project.client.submit({ request: 'make it faster' });
  await stage.waitFor('reviewing');
  await project.client.comment(id, 'It must be bounded', { blocking: true });
  await project.untilStep(id, 'It must be bounded');
  stage.open('go');
  expect((await project.client.wait(id)).meetings[1].rounds).toBe(1);
});

/** The first review finds a fault, which the task `fix` mends. */
function withOneFinding(project, limits) {
  agreeableTeam(project, { limits });
  const found = say({ proposal: 'It leaks.', tasks: [plannedTask('fix')] });
  const sound = say({ proposal: 'Sound.' });
  project.stage.script('cache', 'echo the first change > cache.txt');
  project.stage.script('draft', `if [ -e cache.txt -a ! -e fix.txt ]; then ${found}; else ${sound}; fi`);
}

test("a lone reviewer is the team's tester, and its findings become tasks with no chair", async ({
  project,
  stage,
}) => {
  withOneFinding(project, { reviewers: 1, reviews: 1 });
  const run = await request(project);

  const turns = stage.turns().map(({ name, agent }) => (name === 'draft' ? `draft ${agent}` : name));
  expect(turns.slice(turns.indexOf('cache'))).toEqual(['cache', 'draft agent-3', 'fix']);
  expect(run).toMatchObject({ status: 'completed', meetings: [{}, { outcome: 'consensus', proposal: 'It leaks.' }] });
});

test('a second review gets the diff of the fixes only', async ({ project, stage }) => {
  withOneFinding(project, { reviewers: 1, reviews: 2 });
  await request(project);

  const [first, second] = stage.turns('draft').slice(-2);
  expect(first.prompt).toContain('+the first change');
  expect(second.prompt).toMatch(/cache \(reviewed\)[^]*\+fix/);
  expect(second.prompt).not.toContain('+the first change');
});

test('turns of one kind start with the same text, which has the request', async ({ project, stage }) => {
  withThreeProposals(project, { base: 1 }, { verify: true });
  stage.reply('verify', { findings: [] });
  await request(project);

  for (const names of [['draft', 'review'], ['one', 'two', 'extra'], ['verify']]) {
    const prompts = names.flatMap((name) => stage.turns(name).map(({ prompt }) => prompt));
    expect([...new Set(prompts.map((prompt) => prompt.split('\n# Your turn\n')[0]))]).toEqual([
      expect.stringContaining('make it faster'),
    ]);
    expect(prompts.length).toBeGreaterThan(2);
  }
});

test('a plan that waits shows its turns, and an estimate from earlier tasks', async ({ project, repository }) => {
  await project.run({ id: 'earlier', does: 'spend 10 0.5; echo > earlier.txt' });
  const plan = project.plan('one', 'two', 'three');
  const { run, needs } = await project.client.wait(
    await project.client.submit({ plan, approvePlan: true, verify: true }),
  );

  expect(needs.estimate).toMatchObject({ turns: 6, usd: 3, agents_ms: expect.any(Number) });
  expect((await repository.swarm(['status', run])).stdout).toMatch(
    /It takes 6 turns.*about \$3\.00 and \d+ minutes? of agents' time/,
  );
});
