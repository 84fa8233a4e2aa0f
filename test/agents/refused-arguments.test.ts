import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { KINDS } from '../../src/agents/kinds.js';
import { CHECKOUT } from '../support/repository.js';
import { agentRefusing } from '../support/strict-cli.js';
import { workbench } from '../support/turns.js';

const benchWith = (agent) => workbench({ agents: [agent] });
const script = (adapter, text, ...args) => ({ id: 'a', adapter, command: ['sh', '-c', text, 'sh', ...args] });

test.for([
  ['claude-code', '--allowedTools', '--allowedTools'],
  ['claude-code', 'acceptEdits', '--permission-mode'],
  ['codex', '--json', '--json'],
  ['codex', 'workspace-write', '--sandbox'],
  ['codex', 'approval_policy', '--config approval_policy'],
  ['codex', 'exec', 'exec'],
  ['opencode', '--title', '--title'],
  ['opencode', 'json', '--format json'],
  ['opencode', 'run', 'run'],
  ['kimi', 'acp', 'acp'],
  ['gemini', '--skip-trust', '--skip-trust'],
  ['gemini', 'default', '--approval-mode'],
])('%s that refuses %s is unusable, both in a turn and in a check', async ([adapter, argument, named]) => {
  const { take, check } = await benchWith(agentRefusing(adapter, argument));
  const { install, testedVersion } = KINDS.get(adapter);

  for (const failure of [(await take('Work.')).failure, await check()]) {
    expect(failure.kind).toBe('unusable');
    expect(failure.reason).toMatch(new RegExp(`^refuses \`${named}\`[: ]`));
    expect(failure.reason).toContain(`too old or too new for Swarm; run \`${install}@${testedVersion}\``);
  }
});

test("a check tries the arguments of meetings, and those of the agent's own permissions", async () => {
  const reasonOf = async (agent) => (await (await benchWith(agent)).check())?.reason;

  expect(await reasonOf(agentRefusing('claude-code', '--json-schema'))).toContain('refuses `--json-schema`');
  expect(await reasonOf(agentRefusing('codex', 'shell_tool'))).toBeUndefined();
  expect(await reasonOf({ ...agentRefusing('codex', 'shell_tool'), permissions: 'edits' })).toContain(
    'refuses `--disable shell_tool` (Error: Unknown feature flag: shell_tool)',
  );
});

test.for([
  ['claude-code', '--unused'],
  ['claude-code', 'auth'],
  ['codex', '--unused'],
  ['opencode', '--unused'],
])('%s passes the check if it refuses only %s, which no turn needs', async ([adapter, argument]) => {
  expect(await (await benchWith(agentRefusing(adapter, argument))).check()).toBeNull();
});

test('a check stops a CLI that begins a turn without a prompt', async () => {
  const cli = `[ "$1" = login ] && echo Logged in && exit; echo '{"type":"turn.started"}'; sleep 30; touch paid`;
  const { check, repository } = await benchWith(script('codex', cli));

  expect(await check()).toBeNull();
  expect(repository.has('paid')).toBe(false);
});

test('a CLI that refuses only to resume a session starts a new one', async () => {
  const { take } = await benchWith(agentRefusing('claude-code', '--resume'));
  expect(await take('Work.', { session: { id: 'earlier' } })).toMatchObject({ failure: null, reply: 'Done.' });
});

test.for(['command', 'acp', 'claude-code'])(
  'if a %s agent refuses a flag of its own `command`, the advice is to correct that',
  async (adapter) => {
    const { take } = await benchWith(
      script(adapter, 'echo "agent: error: unrecognized arguments: $1" >&2; exit 2', '--fast=1'),
    );
    expect((await take('Work.')).failure).toMatchObject({
      kind: 'unusable',
      reason:
        'refuses `--fast` (agent: error: unrecognized arguments: --fast=1): correct its `command` in .doc/swarm.yaml',
    });
  },
);

const complain = (flag) => `echo "error: unknown option '${flag}'" >&2; exit 1`;
test.for([
  ['after the first event', script('claude-code', `echo '{"type":"user"}'; ${complain('--verbose')}`)],
  ['after the first ACP message', script('gemini', `echo '{"jsonrpc":"2.0","method":"x"}'; ${complain('--acp')}`)],
  ['after a program has begun its reply', script('command', `echo Working; ${complain('--fast')}`, '--fast')],
  ['about a flag that the CLI was not given', script('codex', complain('--frobnicate'))],
  ['about a flag that the program was not given', script('command', complain('--frobnicate'), '--fast')],
  ["about the flag of the program's shell", script('command', complain('-c'))],
  ['in the form of a usage page', script('command', 'echo "  -h, --help  show help" >&2; exit 1', '--fast')],
])('a complaint %s comes from a tool, and is a failed attempt', async ([, agent]) => {
  expect((await (await benchWith(agent)).take('Work.')).failure.kind).toBe('failed');
});

test('the versions that Swarm advises are the versions that the tests run', () => {
  const { dependencies } = JSON.parse(readFileSync(join(CHECKOUT, 'test/real/tools/package.json'), 'utf8'));
  const advised = [...KINDS.values()].filter(({ install }) => install);
  expect(
    Object.fromEntries(advised.map(({ install, testedVersion }) => [install.split(' ').at(-1), testedVersion])),
  ).toEqual(dependencies);
});
