// The default team, for settings that list no agents.
import { defaultAgent, installedAgents } from '../../agents/registry.js';
import type { AgentSettings, Settings } from '../../core/settings/settings.js';
import { routesFor } from '../../models/routes.js';
import { targetOf } from '../../models/target.js';

/** Returns the installed agent CLIs or, if there are none, one `model` agent if an API key or Ollama is available. */
export async function installedTeam(settings: Settings): Promise<AgentSettings[]> {
  const installed = installedAgents();
  return installed.length > 0 ? installed : modelTeam(settings);
}

/** Like `installedTeam`, but drops the CLIs that fail their probe, unless that would leave the team empty. */
export async function workingTeam(settings: Settings, root: string): Promise<AgentSettings[]> {
  const { probe } = await import('../../agents/probe.js');
  const installed = installedAgents();
  const failures = await Promise.all(installed.map((agent) => probe(agent, root, settings)));
  const working = installed.filter((_, index) => !failures[index]);
  const team = working.length > 0 ? working : await modelTeam(settings);
  return team.length > 0 ? team : installed;
}

async function modelTeam({ models }: Settings): Promise<AgentSettings[]> {
  const team = [defaultAgent('model')];
  // The user may not have confirmed these providers yet, so no request is sent to them.
  if (Object.keys(models.providers).length > 0) return team;
  for (const route of routesFor({ models, agents: [] }, 'code_generation')) {
    if (!(await targetOf(route, { models, agents: [] }, 'code_generation')).failure) return team;
  }
  return [];
}
