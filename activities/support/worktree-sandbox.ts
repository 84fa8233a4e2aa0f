// Puts the programs that run in a worktree into the sandbox, if the settings ask for one.
import type { Access } from '../../src/agents/api.js';
import { needsReadOnlyWorktree, sandboxNeedsOf } from '../../src/agents/sandbox-needs.js';
import { sandboxIn } from '../../src/core/settings/sandbox-settings.js';
import type { AgentSettings } from '../../src/core/settings/settings.js';
import { restoreGitSettings, saveGitSettings } from '../../src/git/worktree/git-settings.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import { Secrets } from '../../src/models/secrets.js';
import { realPath, rulesFor } from '../../src/sandbox/policy.js';
import type { Sandbox } from '../../src/sandbox/sandbox.js';
import { sandboxCaches, swarmHome } from '../../src/state/state-folder.js';
import type { Dependencies } from '../dependencies.js';

export interface SandboxUse {
  /** The checks of a batch belong to several runs. */
  runs: readonly string[];
  /** Whether the run was started with a sandbox. A worker's own settings may have none. */
  isRequired?: boolean;
  /** Absent for `setup`, checks and other commands. */
  turn?: { agent: AgentSettings; access: Access };
}

/** Calls `action` with null if there is no sandbox. */
export async function inSandbox<T>(
  { state, repository, settingsOf, swarmAddresses }: Dependencies,
  worktree: Worktree,
  { runs, isRequired, turn }: SandboxUse,
  action: (sandbox: Sandbox | null) => Promise<T>,
): Promise<T> {
  const all = runs.map(settingsOf).find((each) => sandboxIn(each, isRequired));
  const settings = all && sandboxIn(all, isRequired);
  if (!settings) return action(null);

  const [cwd, caches] = [realPath(worktree.path), realPath(sandboxCaches(state))];
  const needs = sandboxNeedsOf(turn?.agent ?? null, all.agents, { cwd, caches });
  // Prompts name these files by their paths.
  const shown = runs.flatMap((run) => ['output', 'attachments'].map((name) => state.file('runs', run, name)));
  const rules = [
    ...rulesFor('read', [repository.root, repository.gitDir, ...shown].map(realPath)),
    ...rulesFor('hidden', [swarmHome(), state.worktrees].map(realPath)),
    ...needs.rules,
    ...rulesFor(turn && needsReadOnlyWorktree(turn.agent, turn.access) ? 'read' : 'write', [cwd]),
    ...rulesFor('write', [realPath(worktree.siblingPath('venv'))]),
  ];
  // An agent is given only its own keys anyway. A command gets none, since it runs what an agent wrote.
  const withheld = turn ? [] : new Secrets(all).variables.filter((name) => !settings.pass_env.includes(name));
  const spec = {
    ...{ settings, cwd, caches, rules, vendor: needs.vendor },
    checkout: repository.root,
    swarmAddresses: swarmAddresses(),
    env: { ...Object.fromEntries(withheld.map((name) => [name, undefined])), ...needs.env },
    passed: turn ? [...turn.agent.pass_env, ...Object.keys(turn.agent.env)] : [],
  };

  // Loaded only when it is needed, because its proxy takes time to load.
  const [{ Sandbox }] = await Promise.all([import('../../src/sandbox/sandbox.js'), saveGitSettings(worktree)]);
  try {
    return await Sandbox.use(spec, action);
  } finally {
    restoreGitSettings(worktree);
  }
}
