import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import type { AgentSettings } from '../core/settings.js';
import type { ProjectCommands } from './detect.js';
import { writeWhole } from './text-file.js';

const IGNORE_FILE = '.doc/.gitignore';
const IGNORED = `# Written by Swarm. Settings, minutes and reports are worth committing; these change by the second or are personal.
/humans.json
/task_queue.json
/agents/*/state.json
/cache/
/events/
/progress/
/resources/
`;

export function settingsTemplate(agents: readonly AgentSettings[], { setup, test }: ProjectCommands): string {
  const scalar = (text: string) => stringify(text).trim();
  return `# Swarm's settings for this repository. Every key is optional; docs/settings.md in Swarm lists them all.
version: 1

# The team. Any program can join: it gets the prompt on stdin, and edits the files of its working directory.
agents:
${agents.map(({ id, adapter }) => `  - { id: ${id}, adapter: ${adapter} }\n`).join('')}  # - { id: mine, adapter: command, command: [node, tools/agent.mjs], slots: 2 }
  # - { id: spare, adapter: model }   # works through your API keys, or Ollama

# On a task, agents may edit files and run any shell command. "edits" takes the shell away.
permissions: shell

# At this, a run waits for you.
# budget: { usd: 5, tokens: 10m }

# Prepares a worktree. It runs again only when a lock file or manifest changes.
${setup ? `setup: ${scalar(setup)}` : '# setup: npm ci'}

# Work lands only if these pass on the merged result.
${test ? `checks:\n  - ${scalar(test)}` : '# checks: [npm test]'}

# Changes to these paths never land.
# protect: [.github/**]
`;
}

export async function ensureIgnoreFile(root: string): Promise<void> {
  if (!existsSync(join(root, IGNORE_FILE))) await writeWhole(join(root, IGNORE_FILE), IGNORED);
}
