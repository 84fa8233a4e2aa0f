import { setTimeout as sleep } from 'node:timers/promises';
import type { CallRecord } from '../core/run/log.js';
import type { Settings } from '../core/settings/settings.js';
import type { CallClass } from '../core/turns/call-classes.js';
import { isTransient, usesAttempt, type TurnFailure } from '../core/turns/failures.js';
import { currentEnvironment } from '../environment/current.js';
import { NETWORK_VARIABLES } from '../network/fetch.js';
import type { Outcome } from './call.js';
import { agentOf } from './routes.js';
import { targetOf, type Target } from './target.js';

/** When no route answers, the router retries this many times. After that, a workflow does the waiting. */
const MAX_RETRIES = 2;
const MAX_PAUSE_MS = 20_000;

/** A route is `barred` if it could never have answered, and `remembered` if an earlier call found it down. */
type Miss = TurnFailure & { route: string; how: 'tried' | 'remembered' | 'barred' };

/** Remembers which routes are down. All calls of a service share one instance. */
export class RouteHealth {
  readonly #down = new Map<string, { failure: TurnFailure; since: number; until: number }>();

  /** `lastResumed` returns the time when a person last asked for a retry. */
  constructor(private readonly lastResumed: () => number = () => 0) {}

  failureOf(key: string): TurnFailure | undefined {
    const entry = this.#down.get(key);
    return entry && entry.until > Date.now() && entry.since > this.lastResumed() ? entry.failure : undefined;
  }

  note(key: string, failure: TurnFailure | undefined, defaultCooldownMs: number): void {
    if (failure && (isTransient(failure.kind) || failure.kind === 'unusable')) {
      this.#down.set(key, { failure, since: Date.now(), until: failure.retryAt ?? Date.now() + defaultCooldownMs });
    } else this.#down.delete(key);
  }
}

export interface Routing {
  settings: Pick<Settings, 'models' | 'agents' | 'limits'>;
  health: RouteHealth;
  callClass: CallClass;
  signal: AbortSignal;
  onCall: (record: CallRecord) => void;
}

/** Tries `routes` in order until one answers. `misses` says why each failed route did not answer. */
export async function route<T>(
  routing: Routing,
  routes: readonly string[],
  attempt: (target: Target) => Promise<Outcome<T>>,
): Promise<Outcome<T> & { misses: Miss[] }> {
  const misses = new Map<string, Miss>();
  const finish = (outcome: Outcome<T>, answeredBy: string | null) => {
    const passed_over = [...misses.values()].map(({ route, kind, reason, how }) => ({
      route,
      kind,
      reason,
      tried: how === 'tried',
    }));
    routing.onCall({ class: routing.callClass, route: answeredBy, passed_over });
    return { ...outcome, misses: [...misses.values()] };
  };

  for (let retry = 0, due = routes; ; retry++) {
    for (const name of due) {
      const { outcome, how, route: resolved } = await tryRoute(routing, name, attempt, retry > 0);
      misses.delete(name);
      if (!outcome.failure) return finish(outcome, resolved);
      misses.set(name, { ...outcome.failure, how, route: resolved });
      // If a reply is still invalid after its repair, the caller falls back to a rule. No further call is paid for.
      if (['interrupted', 'budget', 'invalid'].includes(outcome.failure.kind)) {
        return finish({ failure: { ...outcome.failure, reason: `${resolved} ${outcome.failure.reason}` } }, null);
      }
    }
    const pauses = routes.map((name) => pauseFor(misses.get(name), retry, routing.settings.limits.quota_wait));
    const pause = Math.min(...pauses);
    if (retry === MAX_RETRIES || pause > MAX_PAUSE_MS) {
      return finish({ failure: summaryOf([...misses.values()]) }, null);
    }
    await sleep(pause, undefined, { signal: routing.signal }).catch(() => undefined);
    due = routes.filter((_, index) => pauses[index] === pause);
  }
}

async function tryRoute<T>(
  { settings, health, callClass }: Routing,
  name: string,
  attempt: (target: Target) => Promise<Outcome<T>>,
  evenIfDown: boolean,
): Promise<{ outcome: Outcome<T> } & Pick<Miss, 'route' | 'how'>> {
  const found = await targetOf(name, settings, callClass);
  if (found.failure) return { outcome: found, route: name, how: 'barred' };
  const target = found.value;
  // Settings, keys and proxies can change between runs, so a route that is down for one run may work for another.
  const logins = Object.entries(currentEnvironment()).filter(([variable]) => /^PATH$|_KEY$|_TOKEN$/.test(variable));
  const network = NETWORK_VARIABLES.map((variable) => currentEnvironment()[variable]);
  const key = JSON.stringify(
    'agent' in target
      ? [settings.agents.find(({ id }) => id === target.agent), logins.sort(), network]
      : [target.route, target.provider.url, target.provider.key, network],
  );
  const known = evenIfDown ? undefined : health.failureOf(key);
  if (known) return { outcome: { failure: known }, route: target.route, how: 'remembered' };

  const outcome = await attempt(target);
  health.note(key, outcome.failure, settings.limits.quota_wait);
  return { outcome, route: target.route, how: 'tried' };
}

/** Returns Infinity if an early retry would not help. An agent CLI has already done its own retries. */
function pauseFor(miss: Miss | undefined, retry: number, quotaWaitMs: number): number {
  if (!miss || !isTransient(miss.kind) || agentOf(miss.route) !== null) return Infinity;
  if (miss.retryAt !== undefined) return Math.max(0, miss.retryAt - Date.now()) + 1;
  return miss.kind === 'outage' ? Math.min(1000 * 2 ** retry, quotaWaitMs) : Infinity;
}

/** The most recoverable kind of failure decides what happens next. Barred routes are named only if all are barred. */
function summaryOf(misses: readonly Miss[]): TurnFailure {
  const tried = misses.filter(({ how }) => how !== 'barred');
  const transient = misses.filter(({ kind }) => isTransient(kind));
  const kind =
    (transient.find((miss) => miss.kind === 'quota') ?? transient[0] ?? misses.find((miss) => usesAttempt(miss.kind)))
      ?.kind ?? 'unusable';
  const times = transient.map(({ retryAt }) => retryAt ?? NaN);
  const soonest = Math.min(...times);
  const reason = (tried.length > 0 ? tried : misses).map((miss) => `${miss.route} ${miss.reason}`).join('; ');
  return { kind, reason, output: tried.at(-1)?.output ?? '', retryAt: Number.isFinite(soonest) ? soonest : undefined };
}

export function describeCall({ class: callClass, route: answeredBy, passed_over }: CallRecord): string {
  const misses = passed_over.map(({ route: name, reason }) => `${name} ${reason}`);
  return `${callClass}: ${answeredBy ?? 'no route'} answered${misses.length > 0 ? `; ${misses.join('; ')}` : ''}`;
}
