// Who pays for a whole team, and the order of routes that follows from it.
import type { Settings } from '../../core/settings/settings.js';
import type { CallClass } from '../../core/turns/call-classes.js';
import { currentEnvironment } from '../../environment/current.js';
import { providerNamed } from '../../models/providers.js';
import { agentOf, partsOf, routesFor } from '../../models/routes.js';
import { Secrets } from '../../models/secrets.js';
import { accountOf } from './account.js';
import type { Account, LookUp } from './cli-setup.js';

export type TeamAccounts = ReadonlyMap<string, Account>;

/** By agent id. Unless some key could be billed, this starts no program. */
export async function accountsOf(settings: Settings, lookUp: LookUp): Promise<TeamAccounts> {
  const environments = [currentEnvironment(), ...settings.agents.map(({ env }) => env)];
  const secrets = new Secrets(settings);
  const hasKey = secrets.variables.some((name) => environments.some((env) => env[name]));
  const entries = settings.agents.map(
    async (agent) => [agent.id, await accountOf(agent, secrets, { alwaysAsks: hasKey, ...lookUp })] as const,
  );
  return new Map(await Promise.all(entries));
}

export function hasOwnRoutes({ models }: Settings): boolean {
  return models.fallbacks !== null || Object.values(models.routes).some((routes) => routes.length > 0);
}

/** The routes for roles and the chair. Unless the settings have routes, CLIs with a login come before any key. */
export function chairRoutes(settings: Settings, callClass: CallClass, accounts?: TeamAccounts): string[] {
  const routes = routesFor(settings, callClass);
  const accountKind = (route: string) => accounts?.get(agentOf(route) ?? '')?.kind;
  const usesKey = (route: string) =>
    agentOf(route) === null
      ? providerNamed(partsOf(route).provider, settings.models).key !== null
      : accountKind(route) === 'key';
  const firstKey = routes.findIndex(usesKey);
  if (firstKey === -1 || hasOwnRoutes(settings)) return routes;
  const isLater = (route: string) => Number(accountKind(route) !== 'login');
  return [...routes.slice(0, firstKey), ...routes.slice(firstKey).toSorted((a, b) => isLater(a) - isLater(b))];
}
