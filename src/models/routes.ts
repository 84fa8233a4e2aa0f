// Which routes a call may take, and in what order.
import type { Problem } from '../core/errors.js';
import { idsOf } from '../core/ids.js';
import type { ModelSettings } from '../core/settings/model-settings.js';
import type { AgentSettings, Settings } from '../core/settings/settings.js';
import { unique } from '../core/text.js';
import type { CallClass } from '../core/turns/call-classes.js';
import { unknownName } from '../core/validation/suggest.js';
import { BUILT_IN_ROUTES, LOCAL_OLLAMA } from './catalogue.js';
import { isOnThisMachine, isVendor, providerNamed, providerNames } from './providers.js';

const AGENT = 'agent';

/** For a route through a team member, `provider` is `agent` and `model` is the member's id. */
export function partsOf(route: string): { provider: string; model: string } {
  const slash = route.indexOf('/');
  return { provider: route.slice(0, slash), model: route.slice(slash + 1) };
}

/** Returns the agent that a route goes through, or null for a provider's route. */
export function agentOf(route: string): string | null {
  const { provider, model } = partsOf(route);
  return provider === AGENT ? model : null;
}

/** The class's own routes, then the fallbacks, then local Ollama. */
export function routesFor({ models, agents }: Pick<Settings, 'models' | 'agents'>, callClass: CallClass): string[] {
  const fallbacks = models.fallbacks ?? [
    ...Object.values(models.routes).flat(),
    ...agents.flatMap(({ adapter, model }) => (adapter === 'model' && model ? model : [])),
    ...BUILT_IN_ROUTES[callClass],
    ...agents.flatMap(({ adapter, id }) => (adapter === 'model' ? [] : `${AGENT}/${id}`)),
  ];
  return unique([...(models.routes[callClass] ?? []), ...fallbacks, LOCAL_OLLAMA]);
}

/** Returns the routes of an agent with the `model` adapter. An agent that names its model has only that route. */
export function routesOfAgent({ model }: AgentSettings, models: ModelSettings, callClass: CallClass): string[] {
  return model ? [model] : routesFor({ models, agents: [] }, callClass).filter((route) => agentOf(route) === null);
}

/** A local port can be a gateway to a vendor, so only Ollama counts as local unless the settings say otherwise. */
export function isLocalRoute(route: string, models: ModelSettings): boolean {
  const { provider: name, model } = partsOf(route);
  const provider = providerNamed(name, models);
  const isOllama = provider.protocol === 'ollama';
  if (isOllama && /[:-]cloud$/.test(model)) return false;
  return provider.local ?? (isOnThisMachine(provider) && (isOllama || !!models.routes.local_privacy?.includes(route)));
}

/** Whether an agent may work on a private run. The router restricts a `model` agent to its local routes. */
export function isLocalAgent(agent: AgentSettings, models: ModelSettings): boolean {
  if (agent.adapter !== 'model') return agent.local;
  return routesOfAgent(agent, models, 'local_privacy').some((route) => isLocalRoute(route, models));
}

export function modelProblems({ agents, models }: Settings): Problem[] {
  const ofRoutes = [
    ...Object.entries(models.routes).map(([name, routes]) => ({ path: ['models', 'routes', name], routes })),
    { path: ['models', 'fallbacks'], routes: models.fallbacks ?? [] },
  ].flatMap(({ path, routes }) =>
    routes.map((route, index) => ({ path: [...path, index], message: routeProblem(route) })),
  );

  function routeProblem(route: string): string | null {
    const agent = agentOf(route);
    if (agent === null) return providerProblem(route);
    return agents.length === 0 || idsOf(agents).includes(agent) ? null : unknownName('agent', agent, idsOf(agents));
  }

  function providerProblem(route: string): string | null {
    if (!/^[^/]+\/.+/.test(route)) return `expected PROVIDER/MODEL, such as ollama/${route}`;
    const [{ provider }, known] = [partsOf(route), providerNames(models)];
    return known.includes(provider) ? null : unknownName('provider', provider, known);
  }

  const ofAgents = agents.map(({ adapter, model }, index) => ({
    path: ['agents', index, 'model'],
    message: adapter === 'model' && model ? providerProblem(model) : null,
  }));
  const ofProviders = Object.entries(models.providers).map(([name, { base_url }]) => ({
    path: ['models', 'providers', name],
    message:
      name === AGENT
        ? 'this name is reserved for routes through agents'
        : isVendor(name) || base_url
          ? null
          : 'a provider of your own needs a "base_url"',
  }));
  return [...ofRoutes, ...ofAgents, ...ofProviders].flatMap(({ path, message }) => (message ? { path, message } : []));
}
