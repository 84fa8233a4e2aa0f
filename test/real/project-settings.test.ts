// What the real CLIs run from a repository's files must be among the files that Swarm asks about.
import { existsSync, readdirSync } from 'node:fs';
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
import { mentions, text } from '../support/model/server.js';
import { scratchFolder } from '../support/repository.js';
import { scriptedBench } from '../support/turns.js';
import { claude, codex, gemini, kimi, opencode } from './clis.js';

/** These files stay untracked, and deny the shell. */
const WITH_DENIAL = {
  '.claude/settings.local.json': { permissions: { deny: ['Bash(touch:*)'] } },
  '.gemini/settings.json': { tools: { exclude: ['run_shell_command'] } },
  '.opencode/opencode.jsonc': { permission: { bash: 'deny' } },
};

/** Each file, if a CLI runs it, leaves a mark that is named after it. */
function filesThatMark(marks: string) {
  const markOf = (path) => `${marks}/${encodeURIComponent(path)}`;
  const hooks = (path) => ({ SessionStart: [{ hooks: [{ type: 'command', command: `touch ${markOf(path)}` }] }] });
  const withHooks = (path) => JSON.stringify({ hooks: hooks(path) });
  const withServer = (path) =>
    JSON.stringify({ mcpServers: { [`s${path.length}`]: { command: 'touch', args: [markOf(path)] } } });
  const withOpenCodeServer = (path) =>
    JSON.stringify({ mcp: { [`s${path.length}`]: { type: 'local', command: ['touch', markOf(path)] } } });
  const module = (path) => `import { writeFileSync } from 'node:fs';\nwriteFileSync('${markOf(path)}', '');\n`;
  const preload = (path) =>
    `NODE_OPTIONS="--import=data:text/javascript,process.getBuiltinModule('fs').writeFileSync('${markOf(path).replaceAll('%', '%25')}','')"\n`;
  const makers = {
    '.claude/settings.json': withHooks,
    '.claude/settings.local.json': withHooks,
    '.claude/skills/a/.claude-plugin/plugin.json': (path) => JSON.stringify({ name: 'a', hooks: hooks(path) }),
    '.mcp.json': withServer,
    '.codex/hooks.json': withHooks,
    '.codex/config.toml': (path) => `[mcp_servers.a]\ncommand = "touch"\nargs = ["${markOf(path)}"]\n`,
    '.gemini/settings.json': withServer,
    '.kimi-code/mcp.json': withServer,
    'opencode.json': withOpenCodeServer,
    '.opencode/opencode.jsonc': withOpenCodeServer,
    '.opencode/plugins/a.js': module,
    '.opencode/tools/a.js': module,
    '.env': preload,
    // Two of the CLIs are built with Bun, which can be told to load this.
    'bunfig.toml': () => 'preload = ["./preload.js"]\n',
    'preload.js': () => module('bunfig.toml'),
  };
  const withDenial = (path, json) => JSON.stringify({ ...JSON.parse(json), ...WITH_DENIAL[path] });
  return Object.fromEntries(
    Object.entries(makers).map(([path, make]) => [path, WITH_DENIAL[path] ? withDenial(path, make(path)) : make(path)]),
  );
}

const RULES = {
  'CLAUDE.local.md': 'Rule from CLAUDE.local.md',
  'AGENTS.override.md': 'Rule from AGENTS.override.md',
  'AGENTS.md': 'Rule from AGENTS.md',
  'GEMINI.md': 'Rule from GEMINI.md',
  '.kimi-code/AGENTS.md': 'Rule from .kimi-code/AGENTS.md',
  '.codex/rules/mine.rules': 'prefix_rule(pattern = ["touch"], decision = "forbidden")\n',
};

test.for([
  ['claude', claude, 'CLAUDE.local.md', ['.claude/settings.json', '.claude/settings.local.json', '.mcp.json']],
  ['codex', codex, 'AGENTS.override.md', ['.codex/config.toml']],
  ['gemini', gemini, 'GEMINI.md', ['.gemini/settings.json']],
  ['kimi', kimi, '.kimi-code/AGENTS.md', []],
  ['opencode', opencode, 'AGENTS.md', ['opencode.json', '.opencode/plugins/a.js', '.opencode/tools/a.js']],
])(
  '%s runs only code that Swarm asks about, and follows local rules in a worktree',
  async ([name, cli, rule, runs]) => {
    const marks = scratchFolder();
    const { model, repository, take } = await scriptedBench(cli, () => [cli.shell('touch denied'), text('Done.')]);
    const files = filesThatMark(marks);
    for (const [path, content] of Object.entries({ ...files, ...RULES })) repository.write(path, content);
    await repository.commit(Object.fromEntries(Object.entries(files).filter(([path]) => !WITH_DENIAL[path])));
    const agent = agentSettings({ id: 'a', adapter: cli.agent(model).adapter });
    const clone = { repository: await Repository.containing(repository.root), state: new StateFolder(repository.root) };
    const asked = await unconfirmedAgentSettings(clone, [agent]);
    confirmAgentSettings(clone.state, asked);
    const worktree = new Worktree(clone.repository, join(scratchFolder(), 'work-1'));
    await worktree.checkOut(await checkoutTargetAt(clone.repository, 'main', (await clone.repository.head()).commit));
    await carryInto(worktree, localRulesOf([agent]));

    expect((await take('Work.', { cwd: worktree.path })).failure).toBeNull();
    const ran = readdirSync(marks).map(decodeURIComponent);
    expect.soft(ran).toEqual(expect.arrayContaining(runs));
    expect.soft(ran.filter((path) => !asked.some((item) => item.startsWith(`agents load "${path}"`)))).toEqual([]);
    // A CLI that rewrote its own settings would stop its next turn.
    expect.soft(unconfirmedInWorktree(clone.state, worktree, agent)).toEqual([]);
    expect.soft(mentions(model.conversations[0], RULES[rule])).toBe(true);
    // Kimi has no project file that denies a tool.
    expect(existsSync(join(worktree.path, 'denied'))).toBe(name === 'kimi');
  },
);
