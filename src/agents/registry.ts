import { resolve } from 'node:path';
import which from 'which';
import type { Problem } from '../core/errors.js';
import { idsOf, LOCAL_HOST } from '../core/ids.js';
import { repeatedIds } from '../core/plan/problems.js';
import type { AgentProfile, AgentSettings } from '../core/settings.js';
import { unknownName } from '../core/suggest.js';
import type { Adapter } from './adapter.js';
import { claudeCodeAdapter } from './claude-code/adapter.js';
import { commandAdapter } from './command.js';

const ADAPTERS = new Map<string, Adapter>([
  ['claude-code', claudeCodeAdapter],
  ['command', commandAdapter],
]);

export function adapterOf({ adapter }: AgentSettings): Adapter {
  const found = ADAPTERS.get(adapter);
  if (!found) throw new Error(unknownName('adapter', adapter, [...ADAPTERS.keys()]));
  return found;
}

export function agentProblems(agents: readonly AgentSettings[]): Problem[] {
  const problems = agents.flatMap((agent, index): Problem[] => {
    const adapter = ADAPTERS.get(agent.adapter);
    if (!adapter) {
      return [
        { path: ['agents', index, 'adapter'], message: unknownName('adapter', agent.adapter, [...ADAPTERS.keys()]) },
      ];
    }
    if (agent.command ?? adapter.program) return [];
    return [
      { path: ['agents', index], message: `the ${agent.adapter} adapter needs a "command", such as [node, agent.mjs]` },
    ];
  });
  return [...repeatedIds('agents', idsOf(agents)), ...problems];
}

export function profileOf(agent: AgentSettings): AgentProfile {
  const capabilities = agent.capabilities.length > 0 ? agent.capabilities : adapterOf(agent).capabilities;
  return { id: agent.id, host: LOCAL_HOST, slots: agent.slots, capabilities };
}

/** The agent CLIs that are on the PATH. */
export function installedAgents(): AgentSettings[] {
  return [...ADAPTERS]
    .filter(([, { program }]) => program !== null && which.sync(program, { nothrow: true }) !== null)
    .map(([adapter]) => ({
      id: `${adapter}-001`,
      adapter,
      command: null,
      model: null,
      slots: 1,
      env: {},
      capabilities: [],
    }));
}

/** The agent's program, and where it is; `path` is null if it is not there. */
export function locateProgram(agent: AgentSettings, repositoryRoot: string): { program: string; path: string | null } {
  const program = agent.command?.[0] ?? adapterOf(agent).program ?? '';
  const name = program.includes('/') ? resolve(repositoryRoot, program) : program;
  return { program, path: which.sync(name, { nothrow: true, path: agent.env.PATH ?? process.env.PATH }) };
}
