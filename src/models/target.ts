import type { Settings } from '../core/settings/settings.js';
import type { CallClass } from '../core/turns/call-classes.js';
import { listModels, type Outcome } from './call.js';
import { ANY_MODEL } from './catalogue.js';
import type { ListedModel } from './protocol.js';
import { lacksKey, providerNamed, type Provider } from './providers.js';
import { agentOf, isLocalAgent, isLocalRoute, partsOf } from './routes.js';

export interface ModelTarget {
  /** The route, with the model's real name in place of `auto`. */
  route: string;
  provider: Provider;
  model: string;
}
export type Target = ModelTarget | { route: string; agent: string };

const NOT_LOCAL = 'is not local, and this run is local_privacy';

/** Resolves a route to its target, or returns why the route is unusable. No data of the run is sent to do this. */
export async function targetOf(
  route: string,
  { models, agents }: Pick<Settings, 'models' | 'agents'>,
  callClass: CallClass,
): Promise<Outcome<Target>> {
  const isPrivate = callClass === 'local_privacy';
  const id = agentOf(route);
  if (id !== null) {
    const agent = agents.find((each) => each.id === id);
    if (!agent) return barred('is not in this run');
    return isPrivate && !isLocalAgent(agent, models) ? barred(NOT_LOCAL) : { value: { route, agent: id } };
  }

  const { provider: name, model } = partsOf(route);
  const provider = providerNamed(name, models);
  if (isPrivate && !isLocalRoute(route, models)) return barred(NOT_LOCAL);
  if (lacksKey(provider)) return barred(`has no key in ${provider.keyVariable ?? ''}`);
  // Ollama can serve a cloud model under any name.
  if (model !== ANY_MODEL && !(isPrivate && provider.protocol === 'ollama')) {
    return { value: { route, provider, model } };
  }

  const listed = await listModels(provider);
  if (listed.failure) return barred(listed.failure.reason);
  if (listed.value.some(({ name, remote }) => remote && [model, `${model}:latest`].includes(name))) {
    return barred(NOT_LOCAL);
  }
  const chosen = model === ANY_MODEL ? mostSuitable(listed.value) : model;
  if (chosen === undefined) return barred('has no local model; get one with `ollama pull`');
  return { value: { route: `${name}/${chosen}`, provider, model: chosen } };
}

/** Ollama lists the newest model first. */
export function mostSuitable(models: readonly ListedModel[]): string | undefined {
  const names = models
    .filter(({ name, remote }) => !remote && !/embed|minilm|bge-|[:-]cloud$/i.test(name))
    .map(({ name }) => name);
  return names.find((name) => /code|devstral/i.test(name)) ?? names[0];
}

function barred(reason: string): Outcome<never> {
  return { failure: { kind: 'unusable', reason, output: '' } };
}
