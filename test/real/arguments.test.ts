import { expect, test } from 'vitest';
import { scriptedModel } from '../support/model/server.js';
import { workbench } from '../support/turns.js';
import { claude, codex, gemini, kimi, opencode } from './clis.js';

const CLIS = { claude, codex, gemini, kimi, opencode };

test.for([
  ['claude', '--no-such-flag', '--no-such-flag'],
  ['claude', '--permission-mode other', '--permission-mode'],
  ['codex', '--no-such-flag', '--no-such-flag'],
  ['codex', '--sandbox other', '--sandbox'],
  ['codex', '--disable other', '--disable other'],
  ['gemini', '--other=1', '--other'],
  ['gemini', '--output-format other', '--output-format'],
  ['kimi', '--no-such-flag', '--no-such-flag'],
  ['kimi', 'other', 'other'],
  ['opencode', '--other=1', '--other'],
])('%s %s is unusable, both in a turn and in a check', async ([program, args, named]) => {
  const model = await scriptedModel(() => []);
  const agent = { ...CLIS[program].agent(model), command: [program, ...args.split(' ')] };
  const { take, check } = await workbench({ agents: [agent] });

  const refusal = { kind: 'unusable', reason: expect.stringContaining(`refuses \`${named}\``) };
  expect([(await take('Work.')).failure, await check()]).toMatchObject([refusal, refusal]);
  expect(model.conversations).toEqual([]);
});

test.for(Object.keys(CLIS).flatMap((program) => ['shell', 'edits'].map((permissions) => [program, permissions])))(
  'the check finds no refused argument for %s with `permissions: %s`, and calls no model',
  async ([program, permissions]) => {
    const model = await scriptedModel(() => []);
    const { env, ...agent } = CLIS[program].agent(model);
    const { check } = await workbench({ agents: [{ ...agent, env: { ...env, CODEX_API_KEY: 'dummy' } }], permissions });

    expect(await check()).toBeNull();
    expect(model.requests.filter(({ method }) => method === 'POST')).toEqual([]);
  },
);

test("the check runs none of Claude Code's hooks", async () => {
  const hooks = { SessionStart: [{ hooks: [{ type: 'command', command: 'touch ran' }] }] };
  const agent = { ...claude.agent(await scriptedModel(() => [])), command: ['claude'] };
  const { check, repository } = await workbench(
    { agents: [agent] },
    { '.claude/settings.json': JSON.stringify({ hooks }) },
  );

  expect(await check()).toBeNull();
  expect(repository.has('ran')).toBe(false);
});
