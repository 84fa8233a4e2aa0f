import type { AgentSettings } from '../core/settings/settings.js';
import { headline } from '../core/text.js';
import type { TurnFailure } from '../core/turns/failures.js';
import { currentEnvironment } from '../environment/current.js';
import {
  ENDED_GOOGLE_LOGIN,
  isBarred,
  isUnpaid,
  kindOf,
  retryTime,
  type VendorError,
} from '../models/vendor-errors.js';
import { kindOfAgent } from './kinds.js';

/** The first rejection may only mean an expired token, which the CLI then renews. */
const MAX_LOGIN_TRIES = 2;
const MAX_OTHER_TRIES = 3;
const MAX_RETRY_WAIT_MS = 20_000;

/** Stops a CLI whose model calls keep failing. It would retry for minutes, while another agent could be working. */
export class RetryMonitor {
  /** The error for which the CLI was stopped, or on which the CLI gave up. */
  vendorError: VendorError | null = null;
  readonly #stop = new AbortController();
  #tries = 0;
  #timer: NodeJS.Timeout | undefined;

  get signal(): AbortSignal {
    return this.#stop.signal;
  }

  /** `mayFallSilent` is for a CLI that does not say how long it will wait. */
  retrying(vendorError: VendorError, { mayFallSilent = false } = {}): void {
    const giveUp = () => {
      // An error that a CLI retries is temporary, so an error of unknown kind counts as an outage.
      this.vendorError = kindOf(vendorError) ? vendorError : { ...vendorError, status: 503 };
      this.#stop.abort();
    };
    const maxTries = kindOf(vendorError) === 'unusable' ? MAX_LOGIN_TRIES : MAX_OTHER_TRIES;
    clearTimeout(this.#timer);
    if (++this.#tries >= maxTries || (vendorError.retryAt ?? 0) > Date.now() + MAX_RETRY_WAIT_MS) giveUp();
    else if (mayFallSilent) this.#timer = setTimeout(giveUp, MAX_RETRY_WAIT_MS).unref();
  }

  failed(vendorError: VendorError): void {
    if (!this.signal.aborted) this.vendorError = vendorError;
  }

  recovered(): void {
    this.#tries = 0;
    clearTimeout(this.#timer);
  }
}

export function failureFrom(agent: AgentSettings, vendorError: VendorError, output: string): TurnFailure {
  const kind = kindOf(vendorError) ?? 'failed';
  const detail = headline(vendorError.message, 200);
  const reason = {
    unusable: whyUnusable(agent, vendorError, detail),
    quota: isUnpaid(vendorError) ? `is out of quota (${detail})` : 'is out of quota',
    outage: `cannot reach its model (${detail})`,
    overflow: `ran out of context (${detail})`,
    failed: `reported an error: ${detail}`,
  }[kind];
  // The time of the CLI's next retry shows when the quota resets only if that time is far in the future.
  const announced = (vendorError.retryAt ?? 0) > Date.now() + MAX_RETRY_WAIT_MS ? vendorError.retryAt : undefined;
  return {
    kind,
    reason,
    output: `${output}\n${vendorError.message}`.trim(),
    retryAt:
      announced ?? retryTime(vendorError.message, Date.now(), undefined, agent.env.TZ ?? currentEnvironment().TZ),
  };
}

function whyUnusable(agent: AgentSettings, vendorError: VendorError, detail: string): string {
  const advice = kindOfAgent(agent).login ?? `log in with its own command (${detail})`;
  if (ENDED_GOOGLE_LOGIN.test(vendorError.message)) {
    return `has a personal Google login, which Google no longer accepts: ${advice}`;
  }
  return isBarred(vendorError) ? `cannot use its account (${detail})` : `is not logged in: ${advice}`;
}
