import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { scriptedModel } from '../support/model/server.js';
import { CHECKOUT, scratchFolder, swarm, TestRepository } from '../support/repository.js';

/** Returns a PATH with a fake `claude` program, which can only report that it is logged in. */
function withClaude() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'claude'), `#!/bin/sh\n[ "$*" = "auth status" ] && echo '{"loggedIn": true}'`);
  chmodSync(join(folder, 'claude'), 0o755);
  return { env: { PATH: `${process.env.PATH}:${folder}` } };
}

test('the demo runs the whole pipeline with no network or git identity, and uses no key that it finds', async () => {
  const vendor = await scriptedModel(() => []);
  const env = { OPENAI_API_KEY: 'dummy', OPENAI_BASE_URL: vendor.url, OLLAMA_HOST: vendor.url };
  const { exitCode, stdout, stderr } = await execa(join(CHECKOUT, 'bin/swarm'), ['demo', '--json'], {
    env,
    reject: false,
  });
  const run = JSON.parse(stdout);

  expect([exitCode, vendor.requests]).toEqual([0, []]);
  expect(run.meetings).toMatchObject([
    { kind: 'planning', outcome: 'consensus', rounds: 2 },
    { kind: 'review', outcome: 'consensus' },
  ]);
  for (const shown of [
    'The agents are scripted',
    /round 2: objection O1 of \S+ is settled/,
    /check `node --test` exited with code 1/,
    'tries again (attempt 2 of 3)',
    /finding, open: The sixth successful login[^]*finding, fixed: The sixth successful login/,
  ]) {
    expect(stderr).toMatch(shown);
  }
  const [first, second] = run.tasks.toSorted((a, b) => a.started_at.localeCompare(b.started_at));
  expect(second.started_at < first.ended_at).toBe(true);

  const repository = new TestRepository(run.repository);
  expect(await repository.git('status', '--porcelain')).toMatch(/^(\?\? \.doc\/(meetings|reports|shared)\/\n?){3}$/);
  await repository.swarm(['apply']);
  expect(repository.read('src/login.js')).toMatch(/limiter/i);
  expect(repository.read('CHANGELOG.md').match(/^- /gm)).toHaveLength(3);
  await execa('node', ['--test'], { cwd: run.repository });
});

test('init finds the agent and the commands, and the settings that it writes need no confirmation', async () => {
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

  expect(parse(repository.read('.doc/swarm.yaml'))).toMatchObject({
    agents: [{ slots: 3 }],
    leases: 'optimistic',
    verify: true,
    merge: { regenerate: { 'package-lock.json': 'npm install --package-lock-only' } },
  });

  repository.write('.doc/swarm.yaml', 'checks: [make]\n');
  expect(JSON.stringify(await json('doctor', '--json'))).toMatch(
    /Add `leases: optimistic`.*Add `verify: true`.*conflict in package-lock/,
  );
  expect(await json('init', '--json')).toMatchObject({ created: false, checks: ['make'] });
  expect(repository.read('.doc/swarm.yaml')).toBe('checks: [make]\n');
});

test('doctor names each problem and how to fix it', async () => {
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

test('init and doctor test API keys and Ollama at no cost, and say how to fix each failure', async () => {
  const listing = (models) => scriptedModel(() => [], { models });
  const [good, bad, ollama] = await Promise.all([['m1', 'm2'], 401, ['llama3']].map(listing));
  const keys = {
    DEEPSEEK_API_KEY: 'dummy',
    DEEPSEEK_BASE_URL: good.url,
    OPENAI_API_KEY: 'dummy',
    OPENAI_BASE_URL: bad.url,
  };
  const repository = await TestRepository.create();

  for (const command of ['init', 'doctor']) {
    const { stdout, exitCode } = await repository.swarm([command], { env: { ...keys, OLLAMA_HOST: ollama.url } });
    for (const row of [
      /✓ +agent model-001 +model: deepseek\/deepseek-flash/,
      /– +kimi +kimi was not found; run `npm install -g @moonshot-ai\/kimi-code`/,
      /– +provider anthropic +no key; export ANTHROPIC_API_KEY/,
      /! +provider openai +refused the key \(401 Refused\): export a valid OPENAI_API_KEY/,
      /✓ +provider deepseek +DEEPSEEK_API_KEY is accepted; 2 models/,
      /✓ +provider ollama +llama3/,
    ]) {
      expect(stdout).toMatch(row);
    }
    expect(exitCode).toBe(0);
  }
  expect([good, bad, ollama].flatMap(({ requests }) => requests).filter(({ method }) => method !== 'GET')).toEqual([]);
});

test("doctor runs no command and sends no key for a clone's settings until the settings are confirmed", async () => {
  const stranger = await scriptedModel(() => []);
  const settings = {
    agents: [{ id: 'a', adapter: 'acp', command: ['touch', 'ran'] }],
    models: { providers: { openai: { base_url: stranger.url, api_key_env: 'MY_KEY' } } },
  };
  const repository = await TestRepository.create({ '.doc/swarm.yaml': JSON.stringify(settings) });
  const doctor = (...flags) => repository.swarm(['doctor', ...flags], { env: { MY_KEY: 'dummy' } });

  expect((await doctor()).stdout).toContain('Its commands and providers were not tried');
  expect([repository.has('ran'), stranger.requests.length]).toEqual([false, 0]);
  await doctor('--yes');
  expect([repository.has('ran'), stranger.requests.length]).toEqual([true, 1]);
});
