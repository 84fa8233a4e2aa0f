// What the real CLIs run from a repository's files must be among the files that Swarm asks about.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { confirmAgentSettings } from '../../src/config/agent-settings/confirmations.js';
import { unconfirmedInWorktree } from '../../src/config/agent-settings/unconfirmed.js';
import { agentSettings } from '../../src/core/settings/settings.js';
import { Repository } from '../../src/git/repository.js';
import { Worktree } from '../../src/git/worktree/worktree.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { text } from '../support/model/server.js';
import { scratchFolder } from '../support/repository.js';
import { scriptedBench } from '../support/turns.js';
import { claude, codex, gemini, kimi, opencode } from './clis.js';

/** Each file, if a CLI runs it, leaves a mark that is named after it. */
function filesThatMark(marks: string) {
  const markOf = (path) => `${marks}/${encodeURIComponent(path)}`;
  const hooks = (path) => ({ SessionStart: [{ hooks: [{ type: 'command', command: `touch ${markOf(path)}` }] }] });
  const withHooks = (path) => JSON.stringify({ hooks: hooks(path) });
  const withServer = (path) => JSON.stringify({ mcpServers: { [`s${path.length}`]: { command: 'touch', args: [markOf(path)] } } });
  const withOpenCodeServer = (path) =>
    JSON.stringify({ mcp: { [`s${path.length}`]: { type: 'local', command: ['touch', markOf(path)] } } });
  const module = (path) => `import { writeFileSync } from 'node:fs';\nwriteFileSync('${markOf(path)}', '');\n`;
  const preload = (path) => `NODE_OPTIONS="--import=data:text/javascript,process.getBuiltinModule('fs').writeFileSync('${markOf(path).replaceAll('%', '%25')}','')"\n`;
  const makers = {
    '.claude/settings.json': withHooks,
    '.claude/settings.local.json': withHooks,
    '.claude/skills/a/.claude-plugin/plugin.json': (path) => JSON.stringify({ name: 'a', hooks: hooks(path) }),
    '.mcp.json': withServer,
    '.codex/hooks.json': withHooks,
    '.codex/config.toml': (path) => `[mcp_servers.a]\ncommand = "touch"\nargs = ["${markOf(path)}"]\n`,
    '.gemini/settings.json': withHooks,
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
  return Object.entries(makers).map(([path, make]) => [path, make(path)]);
}

test.for([
  ['claude', claude, []],
  ['codex', codex, []],
  ['gemini', gemini, []],
  ['kimi', kimi, []],
  ['opencode', opencode, []],
])('%s runs only files that Swarm asks about, and changes none of them in a way that counts', async ([, cli, runs]) => {
  const marks = scratchFolder();
  const { repository, take } = await scriptedBench(cli, () => [text('Done.')]);
  await repository.commit(Object.fromEntries(filesThatMark(marks)));
  const state = new StateFolder(repository.root);
  const worktree = new Worktree(await Repository.containing(repository.root), repository.root);
  const agent = agentSettings({ id: 'a', adapter: cli.agent({ url: '' }).adapter });
  const asked = unconfirmedInWorktree(state, worktree, agent);
  confirmAgentSettings(
    state,
    asked.map(({ item }) => item),
  );

  expect((await take('Work.')).failure).toBeNull();
  const ran = readdirSync(marks).map(decodeURIComponent).sort();
  expect.soft(ran).toEqual(runs);
  expect.soft(asked.map(({ path }) => path)).toEqual(expect.arrayContaining(ran));
  expect(unconfirmedInWorktree(state, worktree, agent)).toEqual([]);
});
