// Which agents and models may receive a run's work, and warnings about its budget.
import { kindOfAgent } from '../../agents/kinds.js';
import { SETTINGS_FILE } from '../../config/settings-files.js';
import type { Budget } from '../../core/budget/budget.js';
import { UserError } from '../../core/errors.js';
import { idsOf } from '../../core/ids.js';
import type { RunContext } from '../../core/run/context.js';
import type { AgentSettings, Settings } from '../../core/settings/settings.js';
import { bullets, list } from '../../core/text.js';
import { classOfCall, classOfRequest, type CallClass } from '../../core/turns/call-classes.js';
import { costOf } from '../../models/prices.js';
import { isLocalAgent, routesOfAgent } from '../../models/routes.js';
import { targetOf } from '../../models/target.js';

/** A private repository stays private, whatever a request or a flag says. */
export function classOfRun({ models }: Settings, flag: CallClass | null, request: string): CallClass | null {
  if (models.class !== 'local_privacy') return flag ?? classOfRequest(request) ?? models.class;
  if (flag === null || flag === models.class) return models.class;
  throw new UserError(`--class: ${SETTINGS_FILE} keeps this repository to local_privacy.`);
}

/**
 * A private run's settings keep only the local agents, so the run cannot reach a remote agent. Throws if an agent in
 * `named` is not local, or if no agent is local.
 */
export function settingsForClass(
  settings: Settings,
  runClass: CallClass | null,
  named: readonly (string | null)[],
): Settings {
  if (runClass !== 'local_privacy') return settings;
  const agents = settings.agents.filter((agent) => isLocalAgent(agent, settings.models));
  const remote = idsOf(settings.agents).filter((id) => !idsOf(agents).includes(id));
  const refused = agents.length === 0 ? remote : remote.filter((id) => named.includes(id));
  if (refused.length === 0) return { ...settings, agents };
  throw new UserError(
    `Nothing was sent: this run is local_privacy, and ${list(refused)} ${refused.length > 1 ? 'are' : 'is'} not local. ` +
      `In ${SETTINGS_FILE}, add \`{ id: local, adapter: model }\` to use Ollama, or mark an agent that calls no remote model with \`local: true\`.`,
  );
}

/** Throws if the team has only `model` agents and none of them has a working route. */
export async function requireSomeRoute(settings: Settings, context: RunContext): Promise<void> {
  if (settings.agents.some(({ adapter }) => adapter !== 'model') || context.agents.length > settings.agents.length) {
    return;
  }
  const callClass = classOfCall(context, 'work');
  const reasons = [];
  for (const route of new Set(settings.agents.flatMap((agent) => routesOfAgent(agent, settings.models, callClass)))) {
    const { failure } = await targetOf(route, settings, callClass);
    if (!failure) return;
    reasons.push(`${route} ${failure.reason}`);
  }
  throw new UserError(`Nothing was sent: no model can take ${callClass} calls.\n${bullets(reasons)}`);
}

/** Warns that a budget in dollars cannot limit agents and routes whose price is unknown. */
export function budgetWarnings({ agents, models }: Settings, budget: Budget): string[] {
  const units = Object.keys(budget).map((limit) => limit.split('.').at(-1));
  if (!units.includes('usd') || units.includes('tokens')) return [];
  const hasPrice = (model: string) => costOf({ input_tokens: 1, output_tokens: 1 }, model, models.prices) !== null;
  const isPriced = (agent: AgentSettings) =>
    (agent.model && hasPrice(agent.model)) ||
    (kindOfAgent(agent).priced && !(agent.adapter === 'model' && agent.model));
  const routes = [...Object.values(models.routes).flat(), ...(models.fallbacks ?? [])].filter(
    (route) => !route.startsWith('agent/'),
  );
  const unpriced = [
    ...idsOf(agents.filter((agent) => !isPriced(agent))),
    ...new Set(routes.filter((route) => !hasPrice(route))),
  ];
  if (unpriced.length === 0) return [];
  return [
    `The budget in dollars may miss ${list(unpriced)}, whose price is not known. Add a budget in tokens, or models.prices.`,
  ];
}
