import type { AgentSettings } from '../core/settings/settings.js';
import type { Secrets } from '../models/secrets.js';
import { kindOfAgent } from './kinds.js';

/** On top of the service's. An agent could show its model any key that it has, so it gets its own vendor's only. */
export function environmentOf(agent: AgentSettings, secrets: Secrets): Record<string, string | undefined> {
  const { keys } = kindOfAgent(agent);
  const withheld = secrets.variables.filter((name) => !keys.test(name) && !agent.pass_env.includes(name));
  return { ...Object.fromEntries(withheld.map((name) => [name, undefined])), ...agent.env };
}
