import type { Client } from '@temporalio/client';
import { amountOf, limitsReached, type Amount, type Payer } from '../../src/core/budget/budget.js';
import { NO_USAGE } from '../../src/core/budget/usage.js';
import { messageOf } from '../../src/core/errors.js';
import { projectSignals } from '../../src/core/messages/signals.js';
import type { RunContext } from '../../src/core/run/context.js';
import { ProjectClient } from './project-client.js';

/** One turn's dealings with its run's account. The project keeps that, so parallel turns see each other's spending. */
export class BudgetTracker {
  /** Of the turn so far. */
  usage = NO_USAGE;
  #reported: Amount = { usd: 0, tokens: 0 };
  #reporting = Promise.resolve();
  readonly #project: ProjectClient;

  constructor(
    temporal: Client,
    private readonly context: RunContext,
    private readonly payer: Payer,
  ) {
    this.#project = new ProjectClient(temporal, context.project);
  }

  /** Why no further call may start; null if one may. */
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

  /** Sends what the project has not been told. A failure is left for the next report to make up. */
  report(): Promise<void> {
    const sending = this.#reporting.then(async () => {
      const now = amountOf(this.usage);
      const amount = { usd: now.usd - this.#reported.usd, tokens: now.tokens - this.#reported.tokens };
      if (amount.usd === 0 && amount.tokens === 0) return;
      await this.#project.signal(projectSignals.spend, { run: this.context.run, payer: this.payer, amount });
      this.#reported = now;
    });
    this.#reporting = sending.catch(() => undefined);
    return sending;
  }
}
