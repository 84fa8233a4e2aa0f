// Watching and steering a live run from the CLI.
import { expect } from 'vitest';
import { identify } from '../../src/process/terminate.js';
import { statuses, taskOf, test } from '../support/project.js';

const held = { id: 'held', does: 'echo "thinking hard"; echo begun > held.txt; open busy $$; wait_for go' };

test('--detach returns immediately, status shows what the run waits for, and wait follows the run', async ({
  project,
  repository,
}) => {
  const plan = project.plan(held, { id: 'next', after: ['held'] });
  const submitted = await repository.swarm(['submit', '--plan', plan, '--detach', '--json', '--yes']);
  const { run } = JSON.parse(submitted.stdout);
  expect(submitted.exitCode).toBe(0);
  await project.stage.waitFor('busy');

  const { runs } = JSON.parse((await repository.swarm(['status', '--json'])).stdout);
  expect(runs[0]).toMatchObject({ run, status: 'running', waiting_for: 'held (a is working)' });
  const { stdout } = await repository.swarm(['status', run.slice(-4)]);
  expect(stdout).toMatch(/running +held +a +\d+s +Do held\n.*pending +next +waiting for held to land/);

  project.stage.open('go');
  const waited = await repository.swarm(['wait', run]);
  expect(waited.stdout).toMatch(/completed: .*2 of 2 tasks landed on swarm\/[^]*swarm diff[^]*swarm apply/);
  expect(waited.exitCode).toBe(0);
});

test('Ctrl-C detaches, and the run continues', async ({ project, repository, stage }) => {
  const submitting = repository.swarm(['submit', '--plan', project.plan(held), '--yes']);
  for await (const line of submitting.iterable({ from: 'stderr' })) {
    if (line.includes('held: a starts')) submitting.kill('SIGINT');
  }

  expect(await submitting).toMatchObject({ exitCode: 130, stderr: expect.stringContaining('the run continues') });
  stage.open('go');
  expect((await project.client.wait('last')).status).toBe('completed');
});

test("logs streams an agent's output while it works", async ({ project, repository, stage }) => {
  const run = await project.start(held, { id: 'other', does: 'echo elsewhere | cat - > other.txt; cat other.txt' });
  const logs = repository.swarm(['logs', run, '--task', 'held']);
  for await (const line of logs) if (line.endsWith('held │ thinking hard')) stage.open('go');

  const { stdout } = await logs;
  expect(stdout).toMatch(/held: landed as \w{7}$/);
  expect(stdout).not.toContain('elsewhere');
});

test('cancel kills the agent, saves its work and releases its lease', async ({ project, repository, stage }) => {
  const id = await project.start('first', { ...held, after: ['first'] }, { id: 'next', after: ['held'] });
  const pid = Number(await stage.waitFor('busy'));

  const run = JSON.parse((await repository.swarm(['cancel', id, '--json'])).stdout);
  expect(statuses(run)).toEqual({ first: 'landed', held: 'cancelled', next: 'cancelled' });
  expect(identify(pid)).toBeUndefined();
  expect(await repository.show(taskOf(run, 'held').ref, 'held.txt')).toBe('begun');
  expect((await repository.swarm(['wait', id])).exitCode).toBe(1);

  stage.open('go');
  await project.client.wait(await project.client.retry(id));
  expect(await project.landed()).toEqual(['first', 'held', 'next']);
});

test('cancel during the checks stops them, and nothing lands', async ({ project, repository, stage }) => {
  project.configure({ checks: [stage.command('check', 'open checking $$; wait_for never')] });
  const id = await project.start('job');
  const pid = Number(await stage.waitFor('checking'));

  const run = await project.client.cancel(id);
  expect(await repository.show(taskOf(run, 'job').ref, 'job.txt')).toBe('job');
  await expect.poll(() => identify(pid)).toBeUndefined();
  expect(await project.landed()).toEqual([]);
});

test('a paused run starts no further turn until it is resumed', async ({ project, stage }) => {
  const run = await project.start(held, { id: 'next', after: ['held'] });
  await stage.waitFor('busy');
  expect((await project.client.pause(run)).status).toBe('paused');
  stage.open('go');
  await project.until(run, 'next', { waiting_for: expect.stringContaining('the run is paused') });

  await project.client.resume(run);
  expect((await project.client.wait(run)).status).toBe('completed');
});

test('a live run cannot be retried, and a completed one has nothing to retry', async ({ project, stage }) => {
  const run = await project.start(held);
  await expect(project.client.retry(run)).rejects.toThrow('Wait for it, or cancel it first.');

  stage.open('go');
  await project.client.wait(run);
  await project.client.retry(run);
  expect(project.notices.at(-1)).toContain('nothing to retry');
  expect(stage.turns()).toHaveLength(1);
});

test("an agent's escape codes do not reach the terminal", async ({ project, repository }) => {
  project.configure({ limits: { attempts: 1 } });
  await project.run({ id: 'noisy', does: String.raw`printf '\033[2J\033]0;title\007red\n'; exit 1` });

  for (const command of ['status', 'logs']) {
    const { stdout } = await repository.swarm([command, 'last']);
    expect(stdout).toContain('red');
    expect(stdout).not.toContain('\u001b');
  }
});
