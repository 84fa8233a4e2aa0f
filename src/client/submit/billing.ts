// The line that tells who will be billed for what, and whether there is a budget.
import { chairRoutes, type TeamAccounts } from '../../agents/accounts/team-accounts.js';
import type { Budget } from '../../core/budget/budget.js';
import { dollars } from '../../core/budget/usage.js';
import { LOCAL_HOST } from '../../core/ids.js';
import type { RunContext } from '../../core/run/context.js';
import type { AgentSettings, Settings } from '../../core/settings/settings.js';
import { count, list, unique } from '../../core/text.js';
import { classOfCall } from '../../core/turns/call-classes.js';
import { LOCAL_OLLAMA } from '../../models/catalogue.js';
import { lacksKey, providerNamed } from '../../models/providers.js';
import { agentOf, isLocalRoute, partsOf, routesOfAgent } from '../../models/routes.js';

export type BilledRun = Pick<RunContext, 'class' | 'attachments' | 'budget' | 'agents'>;

export function describeBilling(settings: Settings, accounts: TeamAccounts, run: BilledRun): string {
  const payerOf = (agent: AgentSettings): string => {
    const account = accounts.get(agent.id);
    if (account?.kind === 'login') return "the CLI's login";
    if (account?.kind === 'key') return list(account.variables);
    if (agent.adapter !== 'model') return "the program's own settings";
    return payersOfRoutes(routesOfAgent(agent, settings.models, classOfCall(run, 'work')), settings, accounts, run);
  };
  const members = [
    ...settings.agents.map((agent) => ({ id: agent.id, payer: payerOf(agent) })),
    ...run.agents.flatMap(({ id, host }) => (host === LOCAL_HOST ? [] : { id, payer: `the accounts of ${host}` })),
  ];
  const ofAgents = unique(members.map(({ payer }) => payer)).map((payer) => {
    const ids = members.flatMap((member) => (member.payer === payer ? member.id : []));
    return ids.length > 1 ? `agents ${list(ids)} use ${payer}` : `agent ${list(ids)} uses ${payer}`;
  });
  const routes = chairRoutes(settings, classOfCall(run, 'chair'), accounts);
  const ofChair = `roles and the chair use ${payersOfRoutes(routes, settings, accounts, run)}`;
  return [...ofAgents, ofChair, ...describeBudget(run.budget)].join('; ');
}

/** Names the first route that can answer, and the keys that pay if it fails. */
function payersOfRoutes(routes: string[], { models }: Settings, accounts: TeamAccounts, run: BilledRun): string {
  const usable = routes.flatMap((route) => {
    const agent = agentOf(route);
    if (agent !== null) return accounts.has(agent) ? { name: agent, isKey: accounts.get(agent)?.kind === 'key' } : [];
    const provider = providerNamed(partsOf(route).provider, models);
    const isBarred = lacksKey(provider) || (run.class === 'local_privacy' && !isLocalRoute(route, models));
    return isBarred || route === LOCAL_OLLAMA ? [] : { name: provider.keyVariable ?? route, isKey: !!provider.key };
  });
  const first = usable[0]?.name ?? LOCAL_OLLAMA;
  const later = unique(usable.flatMap(({ name, isKey }) => (isKey && name !== first ? name : [])));
  return later.length > 0 ? `${first} (if that fails, ${list(later)})` : first;
}

function describeBudget(budget: Budget): string[] {
  const limits = Object.entries(budget).map(([limit, most]) => {
    const amount = limit.endsWith('usd') ? dollars(most) : count(most, 'token');
    const [scope, ...agent] = limit.split('.').slice(0, -1);
    if (agent.length > 0) return `the budget of agent ${agent.join('.')} is ${amount}`;
    if (scope === undefined) return `the run's budget is ${amount}`;
    return scope === 'task' ? `each task's budget is ${amount}` : `each agent's budget is ${amount}`;
  });
  return limits.length > 0 ? limits : ['there is no budget'];
}
