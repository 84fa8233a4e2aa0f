import { expect } from 'vitest';
import { parse } from 'yaml';
import { ACCEPT, agreeableTeam, draft, OBJECT, plannedTask, request } from '../support/meetings.js';
import { test } from '../support/project.js';
import { say } from '../support/stage.js';
import { temporalOf } from '../support/temporal.js';

test('`meet` costs 2N + 1 calls when all agree, and changes no code', async ({ project, repository, stage }) => {
  agreeableTeam(project);
  stage.script('draft', `echo scribble > README.md; test -s "$SWARM_SCHEMA" && ${say({ proposal: 'Redis' })}`);
  stage.script('review', `note "$(cat README.md)"; ${say(ACCEPT)}`);
  const { exitCode, stdout } = await repository.swarm(['meet', 'Redis or Postgres?', '--json', '--yes']);
  const meeting = JSON.parse(stdout);

  expect(exitCode).toBe(0);
  expect(meeting).toMatchObject({ outcome: 'consensus', rounds: 1, proposal: 'One cache for all.' });
  expect(meeting.minutes).toMatch(/^\.doc\/meetings\/\d{4}-\d\d-\d\d\/\d{6}_question\.md$/);
  expect(stage.turns().map(({ name }) => name)).toEqual('draft draft draft chair review review review'.split(' '));
  expect(stage.notes()).toEqual(['A shop', 'A shop', 'A shop']);
  expect(await repository.git('branch', '--list', project.team)).toBe('');
});

test('drafts are written in parallel without seeing each other, and reviews are anonymous', async ({
  project,
  stage,
}) => {
  agreeableTeam(project);
  const proposal = '{"proposal": "Idea %s, says %s"}';
  stage.script(
    'draft',
    `open $SWARM_AGENT; for n in 1 2 3; do wait_for agent-$n; done; printf '${proposal}' $SWARM_ROLE $SWARM_AGENT`,
  );
  stage.reply('chair', draft('As agent-1 says.', [plannedTask('cache', { agent: 'agent-2' })]));
  stage.reply('review.agent-3', { ...OBJECT, comment: 'I, agent-3, object.' }, ACCEPT);
  await request(project);

  for (const { prompt } of stage.turns('draft')) expect(prompt).not.toContain('Idea');
  for (const role of ['architect', 'developer', 'qa']) {
    expect(stage.turns('chair')[0].prompt).toMatch(new RegExp(`Idea ${role}, says attendee [ABC]`));
  }
  for (const { prompt } of stage.turns('review')) expect(prompt).not.toMatch(/agent-\d/);
});

test("an objection is settled in round two, and the minutes and the task's prompt show the result", async ({
  project,
  stage,
}) => {
  agreeableTeam(project);
  const tasks = [plannedTask('cache', { agent: 'agent-2', interfaces: ['get(key)'], checks: ['test -e cache.txt'] })];
  const answers = [{ objection: 'O1', answer: 'It is capped now.' }];
  stage.reply('chair', draft('A cache.', tasks), draft('A cache of 100 entries.', tasks, { answers }));
  stage.reply('review.agent-3', OBJECT, ACCEPT);
  const run = await request(project);

  expect(run).toMatchObject({
    status: 'completed',
    meetings: [{ outcome: 'consensus', rounds: 2 }],
    tasks: [{ id: 'cache', agent: 'agent-2', status: 'landed' }],
  });
  expect(stage.turns('chair')[1].prompt).toContain('O1: It leaks.\n  Evidence: cache.js:3');
  expect(stage.turns('cache')[0].prompt).toContain('## What the meeting decided\n\nA cache of 100 entries.');

  const [, frontMatter, minutes] = project.repository.read(run.meetings[0].minutes).split(/^---$/m);
  expect(parse(frontMatter)).toMatchObject({
    meeting_id: run.meetings[0].id,
    attendees: ['agent-1', 'agent-2', 'agent-3'],
    consensus_type: 'collaborative',
    iterations: 2,
  });
  expect(minutes.match(/(?<=^## ).*/gm)).toEqual([
    'Final consensus',
    'Action items',
    'Attendees',
    'Discussion',
    'Contributions',
  ]);
  for (const part of ['`agent-3` (weight: 1.2), qa', 'Objection O1 of agent-3 is settled.', 'Owner: agent-2']) {
    expect(minutes).toContain(part);
  }

  const temporal = await temporalOf(project);
  const meeting = `run/${run.run}/meeting/${run.meetings[0].id}`;
  const children = async (id) => (await temporal.childrenOf(id)).map((child) => child.replace(/^.*?\//, ''));
  expect(await temporal.signalsTo(meeting)).toEqual(['briefed', 'arrive', 'arrive', 'arrive']);
  expect(await children(meeting)).toEqual([`${meeting}/round/1`, `${meeting}/round/2`]);
  expect(await children(`run/${run.run}`)).toEqual([meeting, `run/${run.run}/task/cache`]);
});

test('neither the chair nor a majority can close an objection, which becomes dissent at the round limit', async ({
  project,
  stage,
}) => {
  agreeableTeam(project, { rules: { max_rounds: 2 } });
  stage.reply('review.agent-2', OBJECT);
  const run = await request(project);

  expect(run).toMatchObject({ status: 'completed', meetings: [{ outcome: 'dissent', rounds: 2 }] });
  expect(project.repository.read(run.meetings[0].minutes)).toContain('Weight for the draft: 2.7. Against: 1.');
  expect(stage.turns('cache')[0].prompt).toContain('Objections that were not settled:\n- It leaks.');
});

test('a meeting that cannot agree waits for a person, who can approve', async ({ project, stage, repository }) => {
  agreeableTeam(project, { rules: { max_rounds: 1, at_limit: 'ask' } });
  stage.reply('review.agent-2', OBJECT);
  const { exitCode, stdout } = await repository.swarm(['submit', 'make it faster', '--json', '--yes']);
  const waiting = JSON.parse(stdout);

  expect(exitCode).toBe(3);
  expect(waiting).toMatchObject({ status: 'waiting', meetings: [{ outcome: 'escalated' }], tasks: [] });
  expect(waiting.waiting_for).toContain('a person to decide, with 1 objection open');
  expect(repository.read(waiting.meetings[0].minutes)).toContain('It leaks.');

  await project.client.approve(waiting.run, 'A leak is acceptable here');
  expect((await project.client.wait(waiting.run)).status).toBe('completed');
  expect(stage.turns('cache')[0].prompt).toContain('A person decided: A leak is acceptable here');
});

test('an attendee that fails counts as absent, never as agreeing', async ({ project, stage }) => {
  agreeableTeam(project, { rules: { max_rounds: 2 } });
  stage.script('review.agent-3', `[ $SWARM_ROUND = 1 ] || exit 1; ${say(OBJECT)}`);
  const run = await request(project);

  expect(run.meetings).toMatchObject([{ outcome: 'dissent' }]);
  expect(project.repository.read(run.meetings[0].minutes)).toContain('**agent-3**: absent (exited with code 1)');
});

test('with no quorum the run fails, and says who is missing and why', async ({ project, stage }) => {
  agreeableTeam(project);
  stage.script('draft.agent-1', 'echo "I would rather not"');
  stage.script('draft.agent-2', 'echo "out of memory" >&2; exit 1');
  const run = await request(project);

  expect(run).toMatchObject({ status: 'failed', meetings: [{ outcome: 'no_quorum' }], tasks: [] });
  expect(run.error).toContain('agent-1 (gave an invalid reply twice (the reply holds no JSON object))');
  expect(run.error).toContain('agent-2 (exited with code 1: out of memory)');
});

async function keepBusy(project, agent) {
  await project.start({ id: 'earlier', agent, does: 'open busy; wait_for go; echo > earlier.txt' });
  await project.stage.waitFor('busy');
}

test('a meeting starts when the last attendee arrives', async ({ project, stage }) => {
  agreeableTeam(project);
  await keepBusy(project, 'agent-3');
  const run = await project.client.meet({ question: 'Redis?' });

  await expect.poll(async () => (await project.client.status(run)).waiting_for).toBe('agent-3 to arrive');
  expect(stage.turns('draft')).toEqual([]);
  stage.open('go');
  await project.client.wait(run);
  expect(stage.turns('draft')).toHaveLength(3);
});

test('at the deadline, a meeting with a quorum starts without the absent attendees, and the minutes name them', async ({
  project,
  stage,
}) => {
  agreeableTeam(project, { rules: { arrival_deadline: '4s' } });
  await keepBusy(project, 'agent-3');
  const { meetings } = await project.client.wait(await project.client.meet({ question: 'Redis?' }));

  expect(meetings).toMatchObject([{ outcome: 'consensus' }]);
  expect(stage.turns('review').map(({ agent }) => agent)).not.toContain('agent-3');
  expect(project.repository.read(meetings[0].minutes)).toMatch(/`agent-3`.*\*\*absent\*\*: did not arrive/);
});

test('a high-priority comment blocks consensus until a round has answered it', async ({ project, stage }) => {
  agreeableTeam(project);
  stage.script('review', `open reviewing; wait_for go; ${say(ACCEPT)}`);
  const id = await project.client.submit({ request: 'make it faster' });
  await stage.waitFor('reviewing');
  const { meetings } = await project.client.comment(id, 'No new dependency', { blocking: true });
  const temporal = await temporalOf(project);
  await expect.poll(() => temporal.signalsTo(`run/${id}/meeting/${meetings[0].id}`)).toContain('comment');
  stage.open('go');
  const run = await project.client.wait(id);

  expect(run.meetings).toMatchObject([{ outcome: 'consensus', rounds: 2 }]);
  expect(stage.turns('chair')[1].prompt).toContain('O1 (from a person, high priority): No new dependency');
  expect(project.repository.read(run.meetings[0].minutes)).toContain('[HUMAN]');
});
