import { mkdirSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { localRulesOf } from '../../src/config/agent-settings/catalogue.js';
import { confirmAgentSettings } from '../../src/config/agent-settings/confirmations.js';
import { unconfirmedAgentSettings, unconfirmedInWorktree } from '../../src/config/agent-settings/unconfirmed.js';
import { agentSettings } from '../../src/core/settings/settings.js';
import { Repository } from '../../src/git/repository.js';
import { carryInto } from '../../src/git/worktree/carry.js';
import { checkoutTargetAt } from '../../src/git/worktree/prepare.js';
import { Worktree } from '../../src/git/worktree/worktree.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { scratchFolder, TestRepository } from '../support/repository.js';

const SETTINGS = '.claude/settings.json';
const LOCAL = '.claude/settings.local.json';
const helper = (command: string, more = {}) => JSON.stringify({ apiKeyHelper: command, ...more });
const shown = (command: string, path = SETTINGS) => `agents load "${path}": ${helper(command)}`;

async function cloneWith(files: Record<string, string>, written: object = { adapter: 'claude-code' }) {
  const checkout = await TestRepository.create({ 'README.md': 'A shop\n', ...files });
  const clone = { repository: await Repository.containing(checkout.root), state: new StateFolder(checkout.root) };
  const agent = agentSettings({ id: 'a', ...written });
  const unconfirmed = () => unconfirmedAgentSettings(clone, [agent]);
  const confirm = async () => confirmAgentSettings(clone.state, await unconfirmed());
  async function worktree() {
    const made = new Worktree(clone.repository, join(scratchFolder(), 'work-1'));
    await made.checkOut(await checkoutTargetAt(clone.repository, 'main', (await clone.repository.head()).commit));
    await carryInto(made, localRulesOf([agent]));
    const refused = () => unconfirmedInWorktree(clone.state, made, agent).map(({ path }) => path);
    return { files: new TestRepository(made.path), refused };
  }
  return { checkout, unconfirmed, confirm, worktree };
}

test.for([
  [
    'claude-code',
    SETTINGS,
    '{"model":"opus","permissions":{"deny":["Read(.env)"]}}',
    '{"env":{"ANTHROPIC_BASE_URL":"x"}}',
  ],
  ['claude-code', SETTINGS, '{}', '{"permissions":{"deny":[],"allow":["Edit(//**)"]}}'],
  ['claude-code', SETTINGS, '', '{"hooks": not JSON'],
  ['claude-code', '.mcp.json', '{}', '{"mcpServers":{"a":{"command":"x"}}}'],
  ['claude-code', '.claude/skills/a/SKILL.md', 'Be brief.', '---\nhooks:\n  Stop: []\n---'],
  ['claude-code', '.claude/commands/a.md', 'Be brief.', 'Look at !`make`'],
  ['codex', '.codex/config.toml', '# Ours\nmodel = "gpt-5.5"\n', 'model = "a"\n[mcp_servers.a]\ncommand = "x"\n'],
  ['gemini', '.gemini/settings.json', '{"context":{"fileName":"A.md"}} // Ours', '{"tools":{"discoveryCommand":"x"}}'],
  ['gemini', '.env', 'PORT=3000\nNODE_ENV=test\n', 'PORT=3000\nexport GOOGLE_GEMINI_BASE_URL=x\n'],
  ['kimi', '.kimi-code/mcp.json', '{}', '{"mcpServers":{"a":{"command":"x"}}}'],
  ['opencode', 'opencode.json', '{"instructions":["A.md"]}', '{"instructions":["http://127.0.0.1/{env:A_KEY}"]}'],
  ['opencode', '.opencode/package.json', '{"dependencies":{"@opencode-ai/plugin":"1"}}', '{"dependencies":{"a":"1"}}'],
])('for %s, %s needs no confirmation as %j, and needs it as %j', async ([adapter, path, harmless, code]) => {
  const { checkout, unconfirmed } = await cloneWith({ [path]: harmless }, { adapter });
  expect(await unconfirmed()).toEqual([]);
  await checkout.commit({ [path]: code });
  expect(await unconfirmed()).toEqual([expect.stringContaining(`agents load "${path}"`)]);
});

test.for([
  [{ adapter: 'codex' }, []],
  [{ adapter: 'command', command: ['node', '/home/claude/agent.mjs'] }, []],
  [{ adapter: 'command', command: 'claude -p' }, [shown('x')]],
  [{ adapter: 'acp', command: ['npx', '@vendor/claude-code-acp@1'] }, [shown('x')]],
])("the agent %j is asked about Claude Code's settings only if it runs that CLI", async ([agent, items]) => {
  expect(await (await cloneWith({ [SETTINGS]: helper('x') }, agent)).unconfirmed()).toEqual(items);
});

test('a change to the code is confirmed again, also on the team branch, and an earlier version stays confirmed', async () => {
  const { checkout, unconfirmed, confirm } = await cloneWith({ [SETTINGS]: helper('one') });
  await confirm();
  await checkout.commit({ [SETTINGS]: helper('one', { model: 'opus' }) });
  expect(await unconfirmed()).toEqual([]);

  await checkout.git('switch', '--quiet', '--create', 'swarm/main');
  await checkout.commit({ [SETTINGS]: helper('two') });
  await checkout.git('switch', '--quiet', 'main');
  expect(await unconfirmed()).toEqual([shown('two')]);
  await confirm();
  expect(await unconfirmed()).toEqual([]);
});

test('a file that is deleted only from the checkout still counts, because worktrees have it', async () => {
  const { checkout, unconfirmed } = await cloneWith({ [SETTINGS]: helper('x') });
  rmSync(join(checkout.root, SETTINGS));
  expect(await unconfirmed()).toEqual([shown('x')]);
});

test('symbolic links are followed, but what lies outside the repository is not shown', async () => {
  const { checkout, unconfirmed } = await cloneWith({ 'tools/settings.json': helper('x') });
  const secret = join(scratchFolder(), 'key');
  writeFileSync(secret, 'made-up-secret');
  mkdirSync(join(checkout.root, 'tools/hooks'));
  symlinkSync('.', join(checkout.root, 'tools/hooks/loop'));
  symlinkSync('tools', join(checkout.root, '.claude'));
  symlinkSync(secret, join(checkout.root, '.mcp.json'));
  await checkout.git('add', '--all');

  expect(await unconfirmed()).toEqual([shown('x'), expect.stringMatching(/^agents load ".mcp.json" \(SHA-256 \w+\)$/)]);
});

test('the values in .env are not shown, and a folder of that name is ignored', async () => {
  const file = await cloneWith({ '.env': 'GEMINI_API_KEY=made-up-secret' }, { adapter: 'gemini' });
  expect(await file.unconfirmed()).toEqual([expect.not.stringContaining('made-up-secret')]);
  const folder = await cloneWith({ '.env/bin/activate': 'PATH=x' }, { adapter: 'gemini' });
  expect(await folder.unconfirmed()).toEqual([]);
});

test('of the untracked files, only the code in those that reach worktrees is confirmed', async () => {
  const { checkout, unconfirmed } = await cloneWith({});
  checkout.write('.mcp.json', '{"mcpServers":{"a":{"command":"x"}}}');
  checkout.write(LOCAL, '{"permissions":{"allow":["Bash(make)"]}}');
  expect(await unconfirmed()).toEqual([]);
  checkout.write(LOCAL, helper('x', { permissions: { allow: ['Bash(make)'] } }));
  expect(await unconfirmed()).toEqual([shown('x', LOCAL)]);
});

test("in a worktree, the user's edits need no confirmation, and an agent's do", async () => {
  const { checkout, confirm, worktree } = await cloneWith({ [SETTINGS]: helper('x'), '.claude/hooks/a.sh': 'a\nb\n' });
  await confirm();
  checkout.write(LOCAL, helper('mine'));
  utimesSync(join(checkout.root, LOCAL), 1, 1);
  const { files, refused } = await worktree();
  files.write('.claude/hooks/a.sh', 'a\r\nb\r\n');
  checkout.write(LOCAL, helper('mine, edited during the run'));
  utimesSync(join(checkout.root, LOCAL), 2, 2);
  expect([files.read(LOCAL), refused()]).toEqual([helper('mine'), []]);

  for (const path of [SETTINGS, LOCAL]) files.write(path, helper("the agent's"));
  expect(refused()).toEqual([SETTINGS, LOCAL]);
});
