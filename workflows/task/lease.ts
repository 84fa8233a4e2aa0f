import { CancellationScope, isCancellation, sleep, uuid4, workflowInfo } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { leaseSignals, taskSignals } from '../../src/core/messages.js';
import type { TaskBrief } from '../../src/core/task.js';
import type { Mailbox } from '../support/mailbox.js';
import { until } from '../support/until.js';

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
export class LeaseHolder {
  readonly table: string;
  readonly #widenings = new Map<string, boolean>();
  #holding: Holding | undefined;

  constructor(
    private readonly brief: TaskBrief,
    private readonly mailbox: Mailbox,
    private readonly onHeartbeat: () => void,
  ) {
    this.table = workflowId.leases(brief.context.project, brief.context.branch);
    mailbox.on(taskSignals.granted, ({ ticket, token }) => {
      if (this.#holding?.ticket === ticket) this.#holding.token = token;
    });
    mailbox.on(taskSignals.widened, ({ request, granted }) => this.#widenings.set(request, granted));
    mailbox.on(taskSignals.revoked, ({ ticket, reason }) => {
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
      this.mailbox.post(this.table, leaseSignals.release, { ticket: holding.ticket });
    }
    return holding.stop;
  }

  get ticket(): string | undefined {
    return this.#holding?.ticket;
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
    await this.mailbox.deliver(this.table, leaseSignals.widen, {
      ticket: holding.ticket,
      request,
      workflow: workflowInfo().workflowId,
      paths,
    });
    return until(() => this.#widenings.get(request));
  }

  async #acquire(holding: Holding, paths: string[]): Promise<number> {
    const { run, priority, limits } = this.brief.context;
    await this.mailbox.deliver(this.table, leaseSignals.acquire, {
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
    for (;;) {
      await sleep(Math.ceil(this.brief.context.limits.lease_ttl / 3), { summary: 'Next heartbeat' });
      this.mailbox.post(this.table, leaseSignals.heartbeat, { ticket });
      this.onHeartbeat();
    }
  }
}
