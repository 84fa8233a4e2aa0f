// Tests which agent takes which task, and what a run says about its time.
import { expect } from 'vitest';
import { agreeableTeam, draft, plannedTask, request } from '../support/meetings.js';
import { test } from '../support/project.js';

const agentsOf = (run) => Object.fromEntries(run.tasks.map(({ id, agent }) => [id, agent]));

test('a free agent takes the task of a busy owner, even if it was left off the team', async ({ project, stage }) => {
  agreeableTeam(project, { agents: ['agent-1', 'agent-2', 'agent-3', 'spare'] });
  const ids = ['one', 'two', 'three', 'four'];
  const tasks = ids.map((id) => plannedTask(id, { agent: 'agent-2' }));
  stage.reply('chair', draft('Four tasks.', tasks));
  for (const id of ids) {
    stage.script(id, `open ${id}; for t in ${ids.join(' ')}; do wait_for $t; done; echo > ${id}.txt`);
  }

  expect(Object.values(agentsOf(await request(project))).sort()).toEqual(['agent-1', 'agent-2', 'agent-3', 'spare']);
});

test('a pinned task waits for its agent, although another is free', async ({ project, stage }) => {
  project.configure({ agents: ['a', 'b'] });
  const run = await project.start(
    { id: 'one', agent: 'a', does: 'wait_for go; echo > one.txt' },
    { id: 'two', agent: 'a', does: 'wait_for go; echo > two.txt' },
  );
  await project.untilStep(run, 'waiting for an agent: a is busy');
  stage.open('go');
  expect(agentsOf(await project.client.wait(run))).toEqual({ one: 'a', two: 'a' });
});

test('the task with the longest chain behind it starts first', async ({ project, stage }) => {
  project.configure({ agents: ['a'] });
  await project.run('lone', 'head', { id: 'tail', after: ['head'] });
  expect(stage.turns()[0].name).toBe('head');
});

test('the end of a run says where its time went', async ({ project, repository }) => {
  project.configure({ checks: ['true'] });
  const { run, time, report } = await project.run('one', 'two');

  expect(Math.min(time.agents_ms, time.checks_ms)).toBeGreaterThan(0);
  expect([time.meetings_ms, time.person_wait_ms]).toEqual([0, 0]);
  const summary = /agents \S+, checks \S+, waits \S+/;
  expect((await repository.swarm(['status', run])).stdout).toMatch(summary);
  expect(repository.read(report)).toMatch(summary);
});
