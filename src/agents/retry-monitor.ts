import type { AgentSettings } from '../core/settings/settings.js';
import { headline } from '../core/text.js';
import type { TurnFailure } from '../core/turns/failures.js';
import { kindOf, retryTime, type VendorError } from '../models/vendor-errors.js';
import { kindOfAgent } from './kinds.js';

/** The first rejection may be of a token that the CLI then renews. */
const LOGIN_TRIES = 2;
const OTHER_TRIES = 3;
const PATIENCE_MS = 20_000;

/** A CLI's troubles with its model. Left alone it would retry for minutes, while another agent could be working. */
export class RetryMonitor {
  /** What the CLI was stopped for, or gave up on. */
  complaint: VendorError | null = null;
  readonly #stop = new AbortController();
  #tries = 0;
  #timer: NodeJS.Timeout | undefined;

  get signal(): AbortSignal {
    return this.#stop.signal;
  }

  /** `mayFallSilent` is for a CLI that does not say how long it will wait. */
  retrying(complaint: VendorError, { mayFallSilent = false } = {}): void {
    const giveUp = () => {
      // What a CLI finds worth retrying passes with time, also where it does not say what it is.
      this.complaint = kindOf(complaint) ? complaint : { ...complaint, status: 503 };
      this.#stop.abort();
    };
    const most = kindOf(complaint) === 'unusable' ? LOGIN_TRIES : OTHER_TRIES;
    clearTimeout(this.#timer);
    if (++this.#tries >= most || (complaint.retryAt ?? 0) > Date.now() + PATIENCE_MS) giveUp();
    else if (mayFallSilent) this.#timer = setTimeout(giveUp, PATIENCE_MS).unref();
  }

  failed(complaint: VendorError): void {
    if (!this.signal.aborted) this.complaint = complaint;
  }

  recovered(): void {
    this.#tries = 0;
    clearTimeout(this.#timer);
  }
}

export function failureFrom(agent: AgentSettings, complaint: VendorError, output: string): TurnFailure {
  const kind = kindOf(complaint) ?? 'failed';
  const said = headline(complaint.message, 200);
  const reason = {
    unusable: `is not logged in: ${kindOfAgent(agent).login ?? `log in with its own command (${said})`}`,
    quota: 'is out of quota',
    outage: `cannot reach its model (${said})`,
    overflow: `ran out of context (${said})`,
    failed: `reported an error: ${said}`,
  }[kind];
  // A CLI's own next retry says nothing of when the quota returns, unless that is far off.
  const announced = (complaint.retryAt ?? 0) > Date.now() + PATIENCE_MS ? complaint.retryAt : undefined;
  return {
    kind,
    reason,
    output: `${output}\n${complaint.message}`.trim(),
    retryAt: announced ?? retryTime(complaint.message, Date.now()),
  };
}
