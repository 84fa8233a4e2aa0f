// Validates the agents in the settings, and finds the agent CLIs that are installed.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import which from 'which';
import type { Problem } from '../core/errors.js';
import { idsOf, LOCAL_HOST } from '../core/ids.js';
import { repeatedIds } from '../core/plan/problems.js';
import { agentSettings, type AgentProfile, type AgentSettings } from '../core/settings/settings.js';
import { unknownName } from '../core/validation/suggest.js';
import { currentEnvironment } from '../environment/current.js';
import { commandOf, isModulePath, kindOfAgent, KINDS } from './kinds.js';

export function agentProblems(agents: readonly AgentSettings[]): Problem[] {
  const problems = agents.flatMap(({ adapter, command }, index): Problem[] => {
    const at = (message: string, ...keys: string[]) => [{ path: ['agents', index, ...keys], message }];
    const kind = KINDS.get(adapter);
    if (!kind && !isModulePath(adapter)) return at(unknownName('adapter', adapter, [...KINDS.keys()]), 'adapter');
    if (kind?.program === null && !command) {
      return at(`the ${adapter} adapter needs a "command", such as [node, agent.mjs]`);
    }
    return kind?.program === undefined && command ? at('this adapter runs no command', 'command') : [];
  });
  return [...repeatedIds('agents', idsOf(agents)), ...problems];
}

export function profileOf(agent: AgentSettings): AgentProfile {
  const capabilities = agent.capabilities.length > 0 ? agent.capabilities : kindOfAgent(agent).capabilities;
  const provider = /^[^/]+(?=\/)/.exec(agent.model ?? '')?.[0];
  const vendor = kindOfAgent(agent).vendor ?? provider ?? agent.adapter;
  return { id: agent.id, host: LOCAL_HOST, slots: agent.slots, capabilities, vendor };
}

export function defaultAgent(adapter: string): AgentSettings {
  return agentSettings({ id: `${adapter}-001`, adapter });
}

/** The agent CLIs that are on the PATH. */
export function installedAgents(): AgentSettings[] {
  return [...KINDS]
    .filter(([, { program }]) => program && which.sync(program, { nothrow: true }))
    .map(([adapter]) => defaultAgent(adapter));
}

/** Finds the agent's program or module; `path` is null if it is missing. Returns null if the agent uses neither. */
export function locateProgram(
  agent: AgentSettings,
  repositoryRoot: string,
): { program: string; path: string | null } | null {
  if (isModulePath(agent.adapter)) {
    const path = resolve(repositoryRoot, agent.adapter);
    return { program: agent.adapter, path: existsSync(path) ? path : null };
  }
  const [program] = commandOf(agent);
  if (!program) return null;
  const name = program.includes('/') ? resolve(repositoryRoot, program) : program;
  return { program, path: which.sync(name, { nothrow: true, path: agent.env.PATH ?? currentEnvironment().PATH }) };
}
