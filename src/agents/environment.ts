import { homedir } from 'node:os';
import { join } from 'node:path';
import type { AgentSettings } from '../core/settings/settings.js';
import { currentEnvironment } from '../environment/current.js';
import type { Secrets } from '../models/secrets.js';
import { kindOfAgent } from './kinds.js';

/**
 * Returns the overrides to the run's environment. An agent could show its model any key that it has, so it gets
 * only the keys that its kind of agent needs, and those in `pass_env`.
 */
export function environmentOf(agent: AgentSettings, secrets: Secrets): Record<string, string | undefined> {
  const { keys } = kindOfAgent(agent);
  const withheld = secrets.variables.filter((name) => !keys.test(name) && !agent.pass_env.includes(name));
  return { ...Object.fromEntries(withheld.map((name) => [name, undefined])), ...agent.env };
}

/** The folder in which a CLI keeps its sessions: the one that `variable` names, or else `name` in the agent's home. */
export function stateFolderOf(agent: AgentSettings, variable: string, name: string): string {
  const env = { ...currentEnvironment(), ...agent.env };
  return env[variable] ?? join(env.HOME ?? homedir(), name);
}
