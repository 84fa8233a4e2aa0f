import { CancellationScope, condition, isCancellation, sleep, uuid4, workflowInfo } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import type { LeaseTerms } from '../../src/core/leases/lease-table.js';
import { leaseSignals } from '../../src/core/messages/signals.js';
import type { TaskBrief } from '../../src/core/task/task.js';
import { headline } from '../../src/core/text.js';
import { shouldContinueAsNew } from '../support/continue-as-new.js';
import { requireDelivered } from '../support/failures.js';
import { requestGrant, waitForGrant } from '../support/grants.js';
import type { Messenger } from '../support/messenger.js';
import { until } from '../support/until.js';

/** Below this many heartbeats, continuing as new would not help: it would only repeat the work under the lease. */
const MIN_HEARTBEATS_TO_CONTINUE_AS_NEW = 100;

/** Why the work under a lease was stopped early. */
export interface LeaseLoss {
  cause: 'revoked' | 'interrupted';
  reason: string;
}

/**
 * What the `leases` workflow has answered. The task keeps these, because a reply can arrive outside the life of its `Lease`:
 * after the release, or before the request if Temporal lost the workflow task that made it and runs that task again.
 */
export interface LeaseReplies {
  /** Fencing tokens, by ticket. */
  tokens: Map<string, number>;
  /** The answers to `widen`, by request. */
  widenings: Map<string, boolean>;
}

/** A task's side of one lease, from its request to its release. */
export class Lease {
  readonly ticket = uuid4();
  readonly leasesWorkflow: string;
  loss: LeaseLoss | undefined;
  /** Whether an urgent task has asked for these files. */
  wasPreempted = false;
  readonly #scope = new CancellationScope();
  #isReleased = false;
  #isRenewedByTurn = false;

  constructor(
    readonly terms: LeaseTerms,
    private readonly brief: TaskBrief,
    private readonly messenger: Messenger,
    private readonly replies: LeaseReplies,
  ) {
    this.leasesWorkflow = workflowId.leases(brief.context.project, brief.context.branch);
  }

  /**
   * Queues for the lease, runs `work` with the fencing token while it sends heartbeats, and always releases the lease.
   * Resolves to undefined if `stop` cancelled the work.
   */
  async hold<Result>(work: (token: number) => Promise<Result>): Promise<Result | undefined> {
    const taskScope = CancellationScope.current();
    try {
      return await this.#scope.run(async () => {
        const token = await this.#acquire();
        this.#sendHeartbeats().catch(() => undefined);
        return work(token);
      });
    } catch (error) {
      if (!isCancellation(error) || taskScope.consideredCancelled) throw error;
      return undefined;
    } finally {
      this.#scope.cancel();
      this.#isReleased = true;
      void this.messenger.request(this.leasesWorkflow, leaseSignals.release, { ticket: this.ticket });
    }
  }

  /** During a turn, its activity sends the heartbeats. They then stop if its host dies, and add nothing to this history. */
  async duringTurn<T>(turn: () => Promise<T>): Promise<T> {
    this.#isRenewedByTurn = true;
    try {
      return await turn();
    } finally {
      this.#isRenewedByTurn = false;
    }
  }

  /** Resolves to true if `paths` were free, and are now part of the lease. */
  async widen(paths: string[]): Promise<boolean> {
    if (this.#isReleased) return false;
    const request = uuid4();
    const body = { ticket: this.ticket, request, workflow: workflowInfo().workflowId, paths };
    requireDelivered(await this.messenger.send(this.leasesWorkflow, leaseSignals.widen, body), this.leasesWorkflow);
    return until(() => this.replies.widenings.get(request));
  }

  /** Cancels the work under this lease. The first reason is kept. */
  stop(loss: LeaseLoss): void {
    if (this.#isReleased) return;
    this.loss ??= loss;
    this.#scope.cancel();
  }

  preempt(reason: string): void {
    this.wasPreempted = true;
    this.stop({ cause: 'interrupted', reason });
  }

  async #acquire(): Promise<number> {
    const { context, task } = this.brief;
    const { run, priority, limits } = context;
    const body = {
      ticket: this.ticket,
      workflow: workflowInfo().workflowId,
      run,
      task: task.id,
      title: context.class === 'local_privacy' ? undefined : headline(task.prompt, 200),
      ...this.terms,
      priority,
      ttlMs: limits.lease_ttl,
      maxHoldMs: limits.lease_hold,
    };
    const request = { to: this.leasesWorkflow, signal: leaseSignals.acquire, body };
    await requestGrant(this.messenger, request);
    return waitForGrant(this.messenger, request, () => this.replies.tokens.get(this.ticket));
  }

  /** Runs until it is cancelled. */
  async #sendHeartbeats(): Promise<never> {
    for (let heartbeats = 1; ; heartbeats++) {
      await sleep(Math.ceil(this.brief.context.limits.lease_ttl / 3), { summary: 'Next heartbeat' });
      await condition(() => !this.#isRenewedByTurn);
      void this.messenger.send(this.leasesWorkflow, leaseSignals.heartbeat, { ticket: this.ticket });
      // A task can continue as new only between two leases, and a wait for an agent can take days.
      if (shouldContinueAsNew() && heartbeats > MIN_HEARTBEATS_TO_CONTINUE_AS_NEW) {
        this.stop({ cause: 'interrupted', reason: 'it has waited for a long time' });
      }
    }
  }
}
