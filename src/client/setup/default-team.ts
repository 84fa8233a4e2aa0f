// The team of a user who has listed none.
import { defaultAgent, installedAgents } from '../../agents/registry.js';
import type { AgentSettings, Settings } from '../../core/settings/settings.js';
import { routesFor } from '../../models/routes.js';
import { Secrets } from '../../models/secrets.js';
import { targetOf } from '../../models/target.js';

/** The CLIs that are installed, or else one `model` agent if a key or Ollama is there. */
export async function installedTeam(settings: Settings): Promise<AgentSettings[]> {
  const installed = installedAgents();
  return installed.length > 0 ? installed : modelTeam(settings);
}

/** The same, less the CLIs that say they cannot work, as long as that leaves anyone. */
export async function workingTeam(settings: Settings, root: string): Promise<AgentSettings[]> {
  const { probe } = await import('../../agents/probe.js');
  const installed = installedAgents();
  const failures = await Promise.all(installed.map((agent) => probe(agent, root, new Secrets(settings))));
  const working = installed.filter((_, index) => !failures[index]);
  const team = working.length > 0 ? working : await modelTeam(settings);
  return team.length > 0 ? team : installed;
}

async function modelTeam({ models }: Settings): Promise<AgentSettings[]> {
  const team = [defaultAgent('model')];
  // These addresses may not have been confirmed yet, so they are not asked.
  if (Object.keys(models.providers).length > 0) return team;
  for (const route of routesFor({ models, agents: [] }, 'code_generation')) {
    if (!(await targetOf(route, { models, agents: [] }, 'code_generation')).failure) return team;
  }
  return [];
}
