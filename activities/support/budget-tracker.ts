import type { Client } from '@temporalio/client';
import { amountOf, limitsReached, type Amount, type Payer } from '../../src/core/budget/budget.js';
import { NO_USAGE } from '../../src/core/budget/usage.js';
import { messageOf } from '../../src/core/errors.js';
import { projectSignals } from '../../src/core/messages/signals.js';
import type { RunContext } from '../../src/core/run/context.js';
import { ProjectClient } from './project-client.js';

/** Reports one turn's spending to the project workflow, where parallel turns see it, and checks the run's budget. */
export class BudgetTracker {
  /** The usage of the turn so far. */
  usage = NO_USAGE;
  #reported: Amount = { usd: 0, tokens: 0 };
  /** A report that failed may still have arrived, so it is sent again unchanged, with the same key. */
  #unconfirmed: { key: string; total: Amount } | undefined;
  #reporting = Promise.resolve();
  readonly #project: ProjectClient;

  constructor(
    temporal: Client,
    private readonly context: RunContext,
    private readonly payer: Payer,
  ) {
    this.#project = new ProjectClient(temporal, context.project);
  }

  /** Resolves to the reason why no further model call may start, or to null if one may. */
  async limitReached(signal: AbortSignal): Promise<string | null> {
    if (Object.keys(this.context.budget).length === 0) return null;
    try {
      await this.report();
      const { runs } = await this.#project.status(signal);
      const account = runs.active.find(({ run }) => run === this.context.run)?.account;
      return (account && limitsReached(account, this.payer)[0]?.reason) ?? null;
    } catch (error) {
      return `its budget cannot be looked up (${messageOf(error)})`;
    }
  }

  /** Reports what has been spent since the last report. If this fails, the next report makes up for it. */
  report(): Promise<void> {
    const sending = this.#reporting.then(async () => {
      if (this.#unconfirmed) await this.#send(this.#unconfirmed);
      await this.#send({ key: crypto.randomUUID(), total: amountOf(this.usage) });
    });
    this.#reporting = sending.catch(() => undefined);
    return sending;
  }

  async #send({ key, total }: { key: string; total: Amount }): Promise<void> {
    const amount = { usd: total.usd - this.#reported.usd, tokens: total.tokens - this.#reported.tokens };
    if (amount.usd === 0 && amount.tokens === 0) return;
    this.#unconfirmed = { key, total };
    await this.#project.signalOnce(projectSignals.spend, { run: this.context.run, payer: this.payer, amount }, key);
    this.#unconfirmed = undefined;
    this.#reported = total;
  }
}
