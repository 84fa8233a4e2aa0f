import { stringify } from 'yaml';
import type { Generators } from '../core/merge/generated-files.js';
import type { AgentSettings } from '../core/settings/settings.js';
import type { ProjectCommands } from './detect.js';
import { schemaComment } from './editor-schemas.js';
import { SETTINGS_FILE } from './settings-files.js';

const LONE_CLI_SLOTS = 3;

export function settingsTemplate(
  agents: readonly AgentSettings[],
  { setup, test }: ProjectCommands,
  envFiles: readonly string[],
  generators: Generators = {},
  hasSandbox = false,
): string {
  const scalar = (text: string) => stringify(text, { lineWidth: 0 }).trim();
  // With one slot, a lone CLI would do one task at a time.
  const slots = agents.length === 1 && agents[0]?.adapter !== 'model' ? `, slots: ${LONE_CLI_SLOTS}` : '';
  const regenerate = Object.entries(generators).map(([path, command]) => `\n    ${path}: ${scalar(command)}`);
  return `${schemaComment('swarm', SETTINGS_FILE)}
# Swarm's settings for this repository. Every key is optional; docs/settings.md in Swarm lists them all.
version: 1

# The team. Any program can join: it gets the prompt on stdin, and edits the files of its working directory.
agents:
${agents.map(({ id, adapter }) => `  - { id: ${id}, adapter: ${adapter}${slots} }\n`).join('')}  # - { id: mine, adapter: command, command: [node, tools/agent.mjs], slots: 2 }
  # - { id: spare, adapter: model }   # works through your API keys, or Ollama

# On a task, agents may edit files and run any shell command. With "edits", they have no shell.
permissions: shell

# Agents and checks can write only to their worktree, and cannot read your credentials. The network stays open.
# To change that, write for example: { network: [pypi.org], ports: [5432], read: [~/.aws], write: [~/.cache/tool] }
${hasSandbox ? 'sandbox: true' : '# It does not work on this machine yet; `swarm doctor` says why.\n# sandbox: true'}

# A run that reaches this budget waits for you.
# budget: { usd: 5, tokens: 10m }

# This command prepares a worktree. It runs again only when a lock file or manifest changes.
${setup ? `setup: ${scalar(setup)}` : '# setup: npm ci'}

# Work lands only if these checks pass on the merged result.
${test ? `checks:\n  - ${scalar(test)}` : '# checks: [npm test]'}

# Tasks start at once, even in the same files, and Swarm merges their work. With "exclusive", they wait for each other.
leases: optimistic

# Another agent tries each change before it lands, and proves each fault with a command. This costs a turn for each task.
verify: true

limits:
  # One agent then reviews how the tasks fit together, once. Without these two, the whole team reviews up to twice.
  reviewers: 1
  reviews: 1
  # A run keeps its place while it is checked, so a backlog needs more runs than agents to keep the agents busy.
  runs: 12

# If two tasks conflict in a generated file, its command makes the file again.
${regenerate.length > 0 ? `merge:\n  regenerate:${regenerate.join('')}` : '# merge: { regenerate: { package-lock.json: npm install --package-lock-only } }'}

# Untracked files that the checks need. They are copied to where agents work, and never land.
# carry: [${envFiles.length > 0 ? envFiles.join(', ') : '.env'}]

# Each check starts without the ignored files of earlier checks. Dependencies are kept, and so are these caches.
# keep: [.cache/downloads]

# Hooks are commands that get the event as JSON on stdin.
# hooks: { needs_person: notify-send Swarm "A run needs you", run_ended: ./tools/post-to-chat }

# Changes to these paths never land.
# protect: [.github/**]
`;
}
