// Tests a request in natural language: the roles, the plan, and the review of what landed.
import { expect } from 'vitest';
import { agreeableTeam, draft, plannedTask, request } from '../support/meetings.js';
import { statuses, test } from '../support/project.js';
import { say } from '../support/stage.js';

const alone = (agent, role = 'developer') => ({
  meeting: false,
  assignments: [{ agent, role, reason: 'It is small' }],
});

test('a small request gets one agent and no meeting', async ({ project, stage }) => {
  agreeableTeam(project);
  stage.reply('roles', alone('agent-2'));
  const run = await request(project);

  expect(run).toMatchObject({ status: 'completed', meetings: [], roles_assigned_by: 'model' });
  expect(stage.turns().map(({ name, agent }) => `${name} ${agent}`)).toEqual(['roles agent-1', 'main agent-2']);
  for (const part of ['make it faster', 'README.md begins:\nA shop', '- agent-3: coding']) {
    expect(stage.turns('roles')[0].prompt).toContain(part);
  }
});

test('an invalid role assignment is sent back once', async ({ project, stage }) => {
  agreeableTeam(project);
  stage.script('roles', `if is_open asked; then ${say(alone('agent-3'))}; else open asked; ${say(alone('bob'))}; fi`);
  const run = await request(project);

  expect(stage.turns('roles')[1].prompt).toContain('assignments[0].agent: unknown agent "bob"');
  expect(run.team).toEqual([{ agent: 'agent-3', role: 'developer', weight: 1, reason: 'It is small' }]);
});

test('after two invalid answers a rule assigns the roles, and the report says so', async ({ project, stage }) => {
  agreeableTeam(project, {
    agents: [
      { id: 'agent-1', capabilities: ['testing'] },
      { id: 'agent-2', capabilities: ['architecture'] },
    ],
  });
  stage.script('roles', 'echo "Sure!"');
  const run = await request(project);

  expect(stage.turns('roles')).toHaveLength(2);
  expect(run).toMatchObject({ status: 'completed', roles_assigned_by: 'rule' });
  expect(run.team.map(({ role }) => role)).toEqual(['qa', 'architect']);
  expect(project.repository.read(run.report)).toContain('Roles were assigned by rule: no model gave a usable answer');
});

test('role assignment follows the routes, skips an agent that fails, and supports custom roles', async ({
  project,
  stage,
}) => {
  agreeableTeam(project, {
    models: { routes: { complex_reasoning: ['agent/agent-3', 'agent/agent-2'] } },
    rules: { roles: { dba: { weight: 2, focus: ['indexes'] } } },
  });
  stage.script('roles.agent-3', 'exit 75');
  stage.reply('roles', alone('agent-1', 'dba'));
  const run = await request(project);

  expect(stage.turns('roles').map(({ agent }) => agent)).toEqual(['agent-3', 'agent-2']);
  expect(run.team).toMatchObject([{ role: 'dba', weight: 2 }]);
  expect(stage.turns('main')[0].prompt).toContain('Your role is dba, so you attend above all to indexes.');
});

test("a chair's plan that cannot be carried out is sent back", async ({ project, stage }) => {
  agreeableTeam(project);
  const circular = draft('Loop.', [plannedTask('x', { after: ['y'] }), plannedTask('y', { after: ['x'] })]);
  const straight = draft('Line.', [plannedTask('x')]);
  stage.script('chair', `if is_open asked; then ${say(straight)}; else open asked; ${say(circular)}; fi`);

  expect(statuses(await request(project))).toEqual({ x: 'landed' });
  expect(stage.turns('chair')[1].prompt).toContain('dependency cycle: x → y → x');
});

test('the review sees what landed, and ends the run when it finds nothing', async ({ project, stage }) => {
  agreeableTeam(project, { limits: {} });
  const [plan, verdict] = [draft('Plan.', [plannedTask('cache')]), draft('All is well.')];
  stage.script('chair', `if [ $SWARM_MEETING = planning ]; then ${say(plan)}; else ${say(verdict)}; fi`);
  const run = await request(project);

  expect(run).toMatchObject({ status: 'completed', meetings: [{ kind: 'planning' }, { kind: 'review' }], notes: [] });
  expect(stage.turns('draft').at(-1).prompt).toContain('+++ b/cache.txt');
});

test('review findings become tasks at most `limits.reviews` times', async ({ project, stage }) => {
  agreeableTeam(project, { limits: { reviews: 2 } });
  const endless = '{"proposal": "More.", "tasks": [{"id": "fix", "prompt": "Fix fault %s"}]}';
  for (const turn of ['draft', 'chair']) stage.script(turn, `printf '${endless}' $$`);
  const run = await request(project);

  expect(run.meetings.map(({ kind }) => kind)).toEqual(['planning', 'review', 'review']);
  expect(await project.landed()).toEqual(['fix', 'fix-2', 'fix-3']);
  expect(run).toMatchObject({ status: 'completed', notes: [expect.stringContaining('limits.reviews was reached')] });
});

test('a request in Chinese gets minutes in Chinese', async ({ project, stage }) => {
  agreeableTeam(project);
  const run = await request(project, { request: '给登录加上限流' });

  expect(project.repository.read(run.meetings[0].minutes).match(/(?<=^## ).*/gm)).toEqual(
    '最终共识 后续行动 参会者 讨论过程 贡献记录'.split(' '),
  );
  expect(stage.turns('draft')[0].prompt).toContain('Simplified Chinese');
});

test('a plan can be held for approval, and rejected', async ({ project, stage }) => {
  agreeableTeam(project);
  const waiting = await request(project, { approvePlan: true });
  expect(waiting).toMatchObject({ status: 'waiting', tasks: [{ id: 'cache', status: 'pending' }] });

  await project.client.reject(waiting.run, 'too much');
  expect((await project.client.wait(waiting.run)).error).toMatch(/rejected the plan: too much$/);
  expect(stage.turns('cache')).toEqual([]);
});

test('cancelling a meeting stops its agents, and leaves minutes that say so', async ({ project, stage }) => {
  agreeableTeam(project);
  stage.script('review', 'open $SWARM_AGENT $$; wait_for never');
  const id = await project.client.submit({ request: 'make it faster' });
  const pid = Number(await stage.waitFor('agent-1'));
  const run = await project.client.cancel(id);

  expect(run).toMatchObject({ status: 'cancelled', meetings: [{ outcome: null }] });
  expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  expect(project.repository.read(run.meetings[0].minutes)).toContain('the meeting was cancelled');
});
