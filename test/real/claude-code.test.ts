import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { identify } from '../../src/agents/process/end.js';
import { test } from '../support/project.js';
import { claudeAgent } from './claude.js';
import { refusal, scriptedModel, text, tool } from './scripted-model.js';

const write = (content) => [tool('Bash', { command: `echo ${content} >job.txt` }), text('Written.')];
const goodOnSecondAttempt = ({ prompt }) => write(prompt.includes('This is attempt 2') ? 'good' : 'bad');

test('a resumed session is charged for its own turn only', async ({ project }) => {
  const model = await scriptedModel(goodOnSecondAttempt);
  project.configure({ agents: [claudeAgent(model)] });
  const once = await project.run('job');
  await project.repository.git('branch', '--delete', '--force', project.team);
  const twice = await project.run({ id: 'job', checks: ['grep good job.txt'] });

  expect(twice.tasks).toMatchObject([{ status: 'landed', attempts: 2 }]);
  expect(model.conversations.at(-1).earlierPrompts).toHaveLength(1);
  expect(once.usage.usd).toBeGreaterThan(0);
  expect(twice.usage.usd).toBeCloseTo(2 * once.usage.usd, 6);
});

test('a session that Claude Code has lost is replaced, at no cost in attempts', async ({ project, stage }) => {
  const model = await scriptedModel(goodOnSecondAttempt);
  project.configure({ agents: [claudeAgent(model)] });
  const check = stage.command('check', 'open checking; wait_for go; grep good job.txt');
  const run = await project.start({ id: 'job', checks: [check] });
  await stage.waitFor('checking');
  rmSync(join(process.env.HOME, '.claude/projects'), { recursive: true });
  stage.open('go');

  expect((await project.client.wait(run)).tasks).toMatchObject([{ status: 'landed', attempts: 2 }]);
  expect(model.conversations.at(-1).earlierPrompts).toEqual([]);
});

test('a rejected login is not tried again and again, and the error says how to log in', async ({ project }) => {
  const model = await scriptedModel(() => [refusal(401, 'authentication_error')]);
  project.configure({ agents: [claudeAgent(model)] });
  const { tasks } = await project.run('job');

  expect(tasks).toMatchObject([{ status: 'failed', attempts: 0, error: expect.stringContaining('claude auth login') }]);
  // Left alone, Claude Code sends eleven.
  expect(model.conversations.length).toBeLessThan(11);
});

test('having no login at all is reported in the same way', async ({ project }) => {
  const model = await scriptedModel(() => write('good'));
  project.configure({ agents: [claudeAgent(model, { ANTHROPIC_API_KEY: '' })] });

  expect((await project.run('job')).tasks[0].error).toContain('claude auth login');
});

test('a rate limit uses up no attempt', async ({ project }) => {
  const model = await scriptedModel(() =>
    model.conversations.length === 1 ? [refusal(429, 'rate_limit_error')] : write('good'),
  );
  project.configure({ agents: [claudeAgent(model, { CLAUDE_CODE_MAX_RETRIES: '0' })], limits: { quota_wait: '10ms' } });
  const run = await project.run('job');

  expect(run.tasks).toMatchObject([{ status: 'landed', attempts: 1 }]);
  expect(await project.steps(run.run)).toContain('job: claude is out of quota');
});

test("cancel ends Claude Code's shell, and keeps what it wrote", async ({ project, repository, stage }) => {
  const command = stage.command('work', 'echo half >job.txt; open working $$; wait_for never');
  project.configure({ agents: [claudeAgent(await scriptedModel(() => [tool('Bash', { command })]))] });
  const run = await project.start('job');
  const shell = Number(await stage.waitFor('working'));
  const { tasks } = await project.client.cancel(run);

  expect(identify(shell)).toBeUndefined();
  expect(await repository.show(tasks[0].ref, 'job.txt')).toBe('half');
});
