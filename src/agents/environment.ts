import type { AgentSettings } from '../core/settings/settings.js';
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
