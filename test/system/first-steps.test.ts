import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { CHECKOUT, scratchFolder, swarm, TestRepository } from '../support/repository.js';

/** A PATH with a program that is named like Claude Code, and can only say that it is logged in. */
function withClaude() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'claude'), `#!/bin/sh\n[ "$*" = "auth status" ] && echo '{"loggedIn": true}'`);
  chmodSync(join(folder, 'claude'), 0o755);
  return { env: { PATH: `${process.env.PATH}:${folder}` } };
}

test('the demo runs the whole pipeline with no key, network or git identity', async () => {
  const { exitCode, stdout, stderr } = await execa(join(CHECKOUT, 'bin/swarm'), ['demo', '--json'], { reject: false });
  const run = JSON.parse(stdout);

  expect(exitCode).toBe(0);
  expect(run.meetings).toMatchObject([
    { kind: 'planning', outcome: 'consensus', rounds: 2 },
    { kind: 'review', outcome: 'consensus' },
  ]);
  for (const shown of [
    'The agents are scripted',
    /round 2: objection O1 of \S+ is settled/,
    /waiting for a lease on .*, held by/,
    /check `node --test` exited with code 1/,
    'tries again (attempt 2 of 3)',
  ]) {
    expect(stderr).toMatch(shown);
  }
  const [first, second] = run.tasks.toSorted((a, b) => a.started_at.localeCompare(b.started_at));
  expect(second.started_at < first.ended_at).toBe(true);

  const repository = new TestRepository(run.repository);
  await repository.swarm(['apply']);
  expect(repository.read('src/login.js')).toMatch(/limiter/i);
  await execa('node', ['--test'], { cwd: run.repository });
});

test('init finds the agent and the commands, and what it wrote needs no confirming', async () => {
  const manifest = JSON.stringify({ scripts: { test: 'node --test' } });
  const repository = await TestRepository.create({ 'package.json': manifest, 'package-lock.json': '{}', 'src/a': '' });
  const options = withClaude();
  const json = async (...args) => JSON.parse((await swarm(['-C', `${repository.root}/src`, ...args], options)).stdout);

  expect(await json('init', '--json')).toMatchObject({
    settings: '.doc/swarm.yaml',
    created: true,
    agents: [{ id: 'claude-code-001', adapter: 'claude-code' }],
    setup: ['npm ci'],
    checks: ['npm test'],
  });
  expect((await json('doctor', '--json')).findings.filter(({ status }) => !['ok', 'absent'].includes(status))).toEqual(
    [],
  );

  repository.write('.doc/swarm.yaml', 'checks: [make]\n');
  expect(await json('init', '--json')).toMatchObject({ created: false, checks: ['make'] });
  expect(repository.read('.doc/swarm.yaml')).toBe('checks: [make]\n');
});

test('doctor names what is wrong and how to put it right', async () => {
  const { exitCode, stdout } = await (await TestRepository.create()).swarm(['doctor']);

  expect(stdout).toMatch(/✓ +temporal +temporal version 1\.9\.1/);
  expect(stdout).toMatch(/✗ +agents +No agent found\. Install Claude Code/);
  expect(stdout).toMatch(/! +checks +none, so work can land untested/);
  expect(exitCode).toBe(2);
});

test('--version and --help work outside a repository', async () => {
  expect((await swarm(['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+$/);
  expect((await swarm(['--help'])).stdout).toContain('Examples:\n  swarm demo');
});
