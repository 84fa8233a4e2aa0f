import { CancellationScope, condition, isCancellation, sleep, uuid4, workflowInfo } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { leaseSignals, taskSignals } from '../../src/core/messages/signals.js';
import type { TaskBrief } from '../../src/core/task/task.js';
import { shouldContinueAsNew } from '../support/continue-as-new.js';
import type { Messenger } from '../support/messenger.js';
import { until } from '../support/until.js';

/** With fewer, a long history is not their doing, and cutting the lease short would only repeat its work. */
const FEW_HEARTBEATS = 100;

/** Why work under a lease was cut short. */
export interface Stop {
  cause: 'revoked' | 'interrupted';
  reason: string;
}

interface Holding {
  ticket: string;
  token?: number;

  stop?: Stop;
  work: CancellationScope;
}

/** A task's side of the lease protocol. */
export class LeaseClient {
  readonly table: string;
  readonly #widenings = new Map<string, boolean>();
  #holding: Holding | undefined;
  #isLent = false;

  constructor(
    private readonly brief: TaskBrief,
    private readonly messenger: Messenger,
  ) {
    this.table = workflowId.leases(brief.context.project, brief.context.branch);
    messenger.on(taskSignals.granted, ({ ticket, token }) => {
      if (this.#holding?.ticket === ticket) this.#holding.token = token;
    });
    messenger.on(taskSignals.widened, ({ request, granted }) => this.#widenings.set(request, granted));
    messenger.on(taskSignals.revoked, ({ ticket, reason }) => {
      if (this.#holding?.ticket === ticket) this.stop({ cause: 'revoked', reason });
    });
  }

  /** Queues for `paths`, runs `work` with the fencing token while sending heartbeats, and always releases. */
  async hold(paths: string[], work: (token: number) => Promise<void>): Promise<Stop | undefined> {
    const holding: Holding = (this.#holding = { ticket: uuid4(), work: new CancellationScope() });
    const task = CancellationScope.current();
    try {
      await holding.work.run(async () => {
        const token = await this.#acquire(holding, paths);
        this.#sendHeartbeats(holding.ticket).catch(() => undefined);
        await work(token);
      });
    } catch (error) {
      if (!isCancellation(error) || task.consideredCancelled) throw error;
    } finally {
      holding.work.cancel();
      this.#holding = undefined;
      void this.messenger.call(this.table, leaseSignals.release, { ticket: holding.ticket });
    }
    return holding.stop;
  }

  get ticket(): string | undefined {
    return this.#holding?.ticket;
  }

  /** A turn sends the heartbeats itself, so they stop when its host does, and add nothing to this history. */
  async lendTo<T>(turn: (ticket: string) => Promise<T>): Promise<T> {
    this.#isLent = true;
    try {
      return await turn(this.#holding?.ticket ?? '');
    } finally {
      this.#isLent = false;
    }
  }

  /** Cancels the work under the present lease. */
  stop(stop: Stop): void {
    if (!this.#holding) return;
    this.#holding.stop ??= stop;
    this.#holding.work.cancel();
  }

  /** Whether `paths` were free, and are now part of the lease. */
  async widen(paths: string[]): Promise<boolean> {
    const holding = this.#holding;
    if (!holding) return false;
    const request = uuid4();
    await this.messenger.deliver(this.table, leaseSignals.widen, {
      ticket: holding.ticket,
      request,
      workflow: workflowInfo().workflowId,
      paths,
    });
    return until(() => this.#widenings.get(request));
  }

  async #acquire(holding: Holding, paths: string[]): Promise<number> {
    const { run, priority, limits } = this.brief.context;
    await this.messenger.ask(this.table, leaseSignals.acquire, {
      ticket: holding.ticket,
      workflow: workflowInfo().workflowId,
      run,
      task: this.brief.task.id,
      paths,
      priority,
      ttlMs: limits.lease_ttl,
      maxHoldMs: limits.lease_hold,
    });
    return until(() => holding.token);
  }

  /** Ends by being cancelled. */
  async #sendHeartbeats(ticket: string): Promise<never> {
    for (let beats = 1; ; beats++) {
      await sleep(Math.ceil(this.brief.context.limits.lease_ttl / 3), { summary: 'Next heartbeat' });
      await condition(() => !this.#isLent);
      this.messenger.post(this.table, leaseSignals.heartbeat, { ticket });
      // A task starts afresh between two leases only, and a wait for an agent can take days.
      if (shouldContinueAsNew() && beats > FEW_HEARTBEATS) {
        this.stop({ cause: 'interrupted', reason: 'it has waited long' });
      }
    }
  }
}
