// The three files of .doc/workflow/ drive a run.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { editorOf, recordOf } from '../support/humans.js';
import { agreeableTeam, draft, OBJECT, plannedTask, request } from '../support/meetings.js';
import { statuses, test } from '../support/project.js';
import { CHECKOUT } from '../support/repository.js';
import { say } from '../support/stage.js';

const stagesOf = (run) => run.stages.map(({ name, status }) => `${name} ${status}`);

test('the example workflow runs from requirements to QA, using the definitions that the run started with', async ({
  project,
  stage,
  repository,
}) => {
  agreeableTeam(project, { limits: { reviews: 2 } });
  cpSync(join(CHECKOUT, 'examples/workflows/reviewed-delivery'), join(repository.root, '.doc/workflow'), {
    recursive: true,
  });
  const finding = draft('It is untested.', [plannedTask('fix')]);
  stage.script(
    'draft',
    `note $SWARM_MEETING $SWARM_AGENT $SWARM_ROLE
    if [ $SWARM_MEETING = qa ] && [ ! -e fix.txt ]; then ${say(finding)}; else ${say({ proposal: 'An idea' })}; fi`,
  );
  stage.script(
    'chair',
    `case $SWARM_MEETING in
      requirement_review) ${say(draft('Hits take 1 ms.'))};;
      design_review) ${say(draft('One cache.', [plannedTask('cache')]))};;
      qa) ${say({ base: 1 })};;
    esac`,
  );
  const waiting = await request(project);
  expect(stagesOf(waiting)).toEqual([
    'requirement_review done',
    'design_review done',
    'approval current',
    'build pending',
    'qa pending',
  ]);
  project.configure({ agents: ['agent-1'], stages: [{ work: 'Something else' }], meetings: {} });
  await project.client.approve(waiting.run);
  const run = await project.client.wait(waiting.run);

  expect(run.status).toBe('completed');
  expect(run.meetings.map(({ name }) => name)).toEqual(['requirement_review', 'design_review', 'qa', 'qa']);
  expect(statuses(run)).toEqual({ cache: 'landed', fix: 'landed' });
  expect([...new Set(stage.notes())].sort()).toEqual([
    ...['design_review agent-1 architect', 'design_review agent-2 developer', 'qa agent-3 qa'],
    ...['requirement_review agent-1 architect', 'requirement_review agent-2 pm', 'requirement_review agent-3 qa'],
  ]);
  expect(stage.turns('roles')[0].prompt).toContain('requirement_review, which needs pm, architect, qa');
  expect(stage.turns('draft')[0].prompt).toContain('- What is out of scope?');
  expect(stage.turns('cache')[0].prompt).toContain(
    'Hits take 1 ms.\n\nThe design_review meeting then agreed:\nOne cache.',
  );
  expect(repository.read(run.meetings[0].minutes)).toMatch(
    /# Requirement review\n[^]*## Agenda\n\n- What must be true/,
  );
  await expect
    .poll(() =>
      recordOf(project, 'progress/milestones').milestones.filter((each) => each.run === run.run && each.reached_at),
    )
    .toMatchObject(
      ['requirements agreed', 'design approved', 'built', 'passed QA'].map((milestone) => ({ milestone })),
    );
});

test('a stage can be a task or a question, and a retry continues where the run stopped', async ({ project, stage }) => {
  const stages = [
    { meeting: 'planning' },
    { work: 'plan' },
    { name: 'docs', work: 'Write docs.txt', role: 'qa' },
    { approval: 'Ship it?' },
  ];
  agreeableTeam(project, { stages });
  const { run, needs } = await request(project);
  expect(needs).toMatchObject({ kind: 'approval', question: 'Ship it?', plan: [] });
  await project.client.reject(run, 'Not today', { from: 'user001' });
  expect(await project.client.wait(run)).toMatchObject({
    status: 'failed',
    error: 'user001 rejected "Ship it?": Not today',
  });

  const turns = stage.turns().length;
  await project.client.wait(await project.client.retry(run));
  await project.client.approve(run);
  expect(await project.client.wait(run)).toMatchObject({
    status: 'completed',
    tasks: [{ id: 'cache' }, { id: 'docs', agent: 'agent-3' }],
  });
  expect(stage.turns()).toHaveLength(turns);
});

test('a meeting waits for its guests: a person and an external attendee', async ({ project, stage, repository }) => {
  agreeableTeam(project, { meetings: { planning: { guests: ['user001', 'ci'] } } });
  const { run } = await request(project);
  await project.client.down();
  expect(await project.client.wait(run)).toMatchObject({
    status: 'waiting',
    needs: { kind: 'arrival', guests: ['user001', 'ci'] },
  });
  expect((await repository.swarm(['arrive', 'planning', '--as', 'cj'])).stderr).toContain('unknown guest "cj"');

  editorOf(project).add('meeting_comments', { from: 'user001', meeting_id: 'planning', content: 'I am here.' });
  await expect.poll(async () => (await project.client.status(run)).needs.guests).toEqual(['ci']);
  expect(stage.turns('draft')).toEqual([]);
  expect((await repository.swarm(['arrive', run])).stdout).toContain('ci has arrived');

  const { status, meetings } = await project.client.wait(run);
  expect(status).toBe('completed');
  expect(repository.read(meetings[0].minutes)).toContain('- `ci` [GUEST]');
});

test.for([
  [null, 'completed', null],
  [4, 'failed', 'the planning meeting had no quorum; missing: user001 (did not arrive by the deadline)'],
])(
  'at the deadline of a meeting with the quorum %s and an absent guest, the run has %s',
  async ([quorum, status, error], { project }) => {
    agreeableTeam(project, { meetings: { planning: { guests: 'user001', deadline: '3s', quorum } } });
    const id = await project.client.submit({ request: 'make it faster' });
    await expect.poll(() => project.client.status(id), { interval: 300 }).toMatchObject({ status, error });
  },
);

test("a custom role's weight counts at the round limit", async ({ project, stage }) => {
  const rules = { max_rounds: 1, roles: { security: { weight: 9, focus: 'secrets' } } };
  agreeableTeam(project, { rules, meetings: { planning: { attendees: ['architect', 'developer', 'security'] } } });
  stage.reply('review.agent-3', OBJECT);
  const run = await request(project);
  expect(run).toMatchObject({
    status: 'waiting',
    meetings: [{ outcome: 'escalated', dissent: [{ who: 'agent-3', weight: 9 }] }],
  });
});
