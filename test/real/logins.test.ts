import { expect, test } from 'vitest';
import { scriptedModel } from '../support/model/server.js';
import { TestRepository } from '../support/repository.js';
import { workbench } from '../support/turns.js';
import { claude, codex, gemini, kimi, opencode } from './clis.js';

test('init finds every CLI, leaves out those that are not logged in, and says how to log in', async () => {
  const model = await scriptedModel(() => []);
  const { HOME, ...ofKimi } = kimi.agent(model).env;
  const repository = await TestRepository.create();

  const { agents, findings } = JSON.parse(
    (await repository.swarm(['init', '--json'], { env: { ...opencode.agent(model).env, ...ofKimi, HOME } })).stdout,
  );

  expect(agents.map(({ id }) => id)).toEqual(['kimi-001', 'opencode-001']);
  for (const [name, { login }] of Object.entries({ 'claude-code': claude, codex, gemini })) {
    expect(findings).toContainEqual({ name, status: 'absent', detail: expect.stringContaining(login) });
  }
  expect(model.requests).toEqual([]);
});

test.for([
  ['claude-code', claude],
  ['kimi', kimi],
  ['gemini', gemini],
])('%s without a login is reported as unusable, not as a failed task', async ([adapter, { login, agent }]) => {
  const kept = Object.entries(agent(await scriptedModel(() => [])).env).filter(
    ([name]) => !/API_KEY|^KIMI_MODEL/.test(name),
  );
  const { take } = await workbench({ agents: [{ id: 'a', adapter, env: Object.fromEntries(kept) }] });
  expect((await take('Work.')).failure).toMatchObject({ kind: 'unusable', reason: expect.stringContaining(login) });
});
