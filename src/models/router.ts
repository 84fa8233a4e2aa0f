import { setTimeout as sleep } from 'node:timers/promises';
import type { CallRecord } from '../core/run/log.js';
import type { Settings } from '../core/settings/settings.js';
import type { CallClass } from '../core/turns/call-classes.js';
import { isTransient, usesAttempt, type TurnFailure } from '../core/turns/failures.js';
import type { Outcome } from './call.js';
import { agentOf } from './routes.js';
import { targetOf, type Target } from './target.js';

/** When no route answers, it looks again this many times before a workflow does the waiting. */
const SECOND_LOOKS = 2;
const LONGEST_PAUSE_MS = 20_000;

/** A route is `barred` if it could never have answered, and `remembered` if an earlier call found it down. */
type Miss = TurnFailure & { route: string; how: 'tried' | 'remembered' | 'barred' };

/** The routes that are down, shared by all calls of a service. */
export class RouteHealth {
  readonly #down = new Map<string, { failure: TurnFailure; since: number; until: number }>();

  /** `lastResumed` is when a person last asked for another try. */
  constructor(private readonly lastResumed: () => number = () => 0) {}

  failureOf(key: string): TurnFailure | undefined {
    const entry = this.#down.get(key);
    return entry && entry.until > Date.now() && entry.since > this.lastResumed() ? entry.failure : undefined;
  }

  note(key: string, failure: TurnFailure | undefined, usualMs: number): void {
    if (failure && (isTransient(failure.kind) || failure.kind === 'unusable')) {
      this.#down.set(key, { failure, since: Date.now(), until: failure.retryAt ?? Date.now() + usualMs });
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

/** Tries `routes` in order until one answers. `misses` are the reasons of those that did not. */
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

  for (let look = 0, due = routes; ; look++) {
    for (const name of due) {
      const { outcome, how, route: taken } = await tryRoute(routing, name, attempt, look > 0);
      misses.delete(name);
      if (!outcome.failure) return finish(outcome, taken);
      misses.set(name, { ...outcome.failure, how, route: taken });
      // A reply that is invalid after its repair is left to the caller's rule, and not paid for once more.
      if (['interrupted', 'budget', 'invalid'].includes(outcome.failure.kind)) {
        return finish({ failure: { ...outcome.failure, reason: `${taken} ${outcome.failure.reason}` } }, null);
      }
    }
    const pauses = routes.map((name) => pauseFor(misses.get(name), look, routing.settings.limits.quota_wait));
    const pause = Math.min(...pauses);
    if (look === SECOND_LOOKS || pause > LONGEST_PAUSE_MS) {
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
  // Settings can change between runs, and the same name then leads elsewhere.
  const key = JSON.stringify(
    'agent' in target
      ? settings.agents.find(({ id }) => id === target.agent)
      : [target.route, target.provider.url, target.provider.keyVariable],
  );
  const known = evenIfDown ? undefined : health.failureOf(key);
  if (known) return { outcome: { failure: known }, route: target.route, how: 'remembered' };

  const outcome = await attempt(target);
  health.note(key, outcome.failure, settings.limits.quota_wait);
  return { outcome, route: target.route, how: 'tried' };
}

/** Infinity if looking again soon would be of no use. An agent CLI has done its own retries. */
function pauseFor(miss: Miss | undefined, look: number, quotaWaitMs: number): number {
  if (!miss || !isTransient(miss.kind) || agentOf(miss.route) !== null) return Infinity;
  if (miss.retryAt !== undefined) return Math.max(0, miss.retryAt - Date.now()) + 1;
  return miss.kind === 'outage' ? Math.min(1000 * 2 ** look, quotaWaitMs) : Infinity;
}

/** The most hopeful kind decides what happens next. Routes that could never have answered are named only if all are so. */
function summaryOf(misses: readonly Miss[]): TurnFailure {
  const tried = misses.filter(({ how }) => how !== 'barred');
  const resting = misses.filter(({ kind }) => isTransient(kind));
  const kind =
    (resting.find((miss) => miss.kind === 'quota') ?? resting[0] ?? misses.find((miss) => usesAttempt(miss.kind)))
      ?.kind ?? 'unusable';
  const times = resting.map(({ retryAt }) => retryAt ?? NaN);
  const soonest = Math.min(...times);
  const reason = (tried.length > 0 ? tried : misses).map((miss) => `${miss.route} ${miss.reason}`).join('; ');
  return { kind, reason, output: tried.at(-1)?.output ?? '', retryAt: Number.isFinite(soonest) ? soonest : undefined };
}

export function describeCall({ class: callClass, route: answeredBy, passed_over }: CallRecord): string {
  const misses = passed_over.map(({ route: name, reason }) => `${name} ${reason}`);
  return `${callClass}: ${answeredBy ?? 'no route'} answered${misses.length > 0 ? `; ${misses.join('; ')}` : ''}`;
}
