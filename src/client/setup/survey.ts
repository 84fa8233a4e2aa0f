// Detects the user's agents, API keys and local models. Nothing here calls a model, so it costs nothing.
import { accountsOf, chairRoutes } from '../../agents/accounts/team-accounts.js';
import { kindOfAgent, KINDS } from '../../agents/kinds.js';
import { probe } from '../../agents/probe.js';
import { defaultAgent, locateProgram } from '../../agents/registry.js';
import { SETTINGS_FILE } from '../../config/settings-files.js';
import type { AgentSettings, Settings } from '../../core/settings/settings.js';
import { count, headline, list } from '../../core/text.js';
import { listModels } from '../../models/call.js';
import { lacksKey, providerNamed, providerNames, type Provider } from '../../models/providers.js';
import { agentOf, partsOf, routesOfAgent } from '../../models/routes.js';
import { mostSuitable, targetOf } from '../../models/target.js';
import { billingFindings } from './billing.js';

export interface Finding {
  name: string;
  /** A `problem` stops runs from working; a `warning` does not. `absent` marks something optional that is missing. */
  status: 'ok' | 'absent' | 'warning' | 'problem';
  detail: string;
}

/** Unless the settings are `confirmed`, none of their commands is run and none of their providers is contacted. */
export async function survey(given: Settings, root: string, confirmed: boolean): Promise<Finding[]> {
  const settings = confirmed ? given : { ...given, models: { ...given.models, providers: {} } };
  const unlisted = [...KINDS].filter(
    ([name, { program }]) => program && !settings.agents.some(({ adapter }) => adapter === name),
  );
  const names = providerNames(settings.models);
  const providers = Promise.all(names.map((name) => providerFinding(providerNamed(name, settings.models))));
  const firstRoute = async (routes: string[]) => {
    const working = (await providers).flatMap(({ status }, index) => (status === 'ok' ? (names[index] ?? []) : []));
    for (const route of routes.filter((each) => agentOf(each) !== null || working.includes(partsOf(each).provider))) {
      const found = await targetOf(route, settings, settings.models.class ?? 'code_generation');
      if (!found.failure) return found.value.route;
    }
    return undefined;
  };

  const agentFinding = async (agent: AgentSettings): Promise<Omit<Finding, 'name'>> => {
    if (agent.adapter !== 'model') return programFinding(agent, settings, root, confirmed);
    const route = await firstRoute(routesOfAgent(agent, settings.models, settings.models.class ?? 'code_generation'));
    return route
      ? { status: 'ok', detail: `model: ${route}` }
      : { status: 'warning', detail: 'none of its routes works; see the providers below' };
  };
  const accounts = confirmed ? await accountsOf(settings, { root, alwaysAsks: true }) : undefined;
  const [team, others, chair] = await Promise.all([
    Promise.all(settings.agents.map(async (agent) => ({ name: `agent ${agent.id}`, ...(await agentFinding(agent)) }))),
    Promise.all(unlisted.map(([name]) => unlistedFinding(name, settings, root))),
    firstRoute(chairRoutes(settings, settings.models.class ?? 'complex_reasoning', accounts)),
  ]);

  const nobodyWorks = confirmed && team.every(({ status }) => status !== 'ok');
  return [
    ...team.map((finding): Finding => (nobodyWorks ? { ...finding, status: 'problem' } : finding)),
    ...others,
    ...(await providers),
    ...(chair ? [{ name: 'roles and chair', status: 'ok' as const, detail: chair }] : []),
    ...(accounts?.size ? billingFindings(settings, accounts) : []),
  ];
}

async function programFinding(
  agent: AgentSettings,
  settings: Settings,
  root: string,
  mayRun: boolean,
): Promise<Omit<Finding, 'name'>> {
  const { program, path } = locateProgram(agent, root) ?? {};
  if (!path) {
    const { install } = kindOfAgent(agent);
    const fix =
      install && !agent.command ? `run \`${install}\`` : `install it, or correct its entry in ${SETTINGS_FILE}`;
    return { status: 'problem', detail: `${program ?? ''} was not found; ${fix}` };
  }
  const failure = mayRun ? await probe(agent, root, settings) : undefined;
  if (!failure) return { status: 'ok', detail: `${agent.adapter}: ${path}` };
  const errorLine =
    failure.kind === 'failed'
      ? headline(
          failure.output
            .trim()
            .split('\n')
            .findLast((line) => /error|requires/i.test(line)) ?? failure.output,
          200,
        )
      : '';
  return { status: 'warning', detail: `${path} ${failure.reason}${errorLine && `: ${errorLine}`}` };
}

async function unlistedFinding(adapter: string, settings: Settings, root: string): Promise<Finding> {
  const agent = defaultAgent(adapter);
  const { status, detail } = await programFinding(agent, settings, root, true);
  if (status !== 'ok') return { name: adapter, status: 'absent', detail };
  return {
    name: adapter,
    status: 'absent',
    detail: `works, and joins the team with \`- { id: ${agent.id}, adapter: ${adapter} }\``,
  };
}

async function providerFinding(provider: Provider): Promise<Finding> {
  const { keyVariable, protocol, url } = provider;
  const finding = (status: Finding['status'], detail: string) => ({
    name: `provider ${provider.name}`,
    status,
    detail,
  });
  if (lacksKey(provider)) return finding('absent', `no key; export ${keyVariable ?? ''}`);

  const listed = await listModels(provider);
  if (listed.failure) {
    const isOllamaOff =
      provider.name === 'ollama' && listed.failure.status === undefined && !listed.failure.isNetworkError;
    if (isOllamaOff) return finding('absent', `not running at ${url}; run \`ollama serve\``);
    // A gateway need not list its models.
    return listed.failure.status === 404
      ? finding('ok', `at ${url}, which lists no models`)
      : finding('warning', listed.failure.reason);
  }
  const models = listed.value.map(({ name }) => name);
  if (keyVariable) return finding('ok', `${keyVariable} is accepted; ${count(models.length, 'model')}`);
  const isEmpty = protocol === 'ollama' && mostSuitable(listed.value) === undefined;
  return isEmpty
    ? finding('warning', 'has no model to chat with; get one with `ollama pull`')
    : finding('ok', list(models));
}
