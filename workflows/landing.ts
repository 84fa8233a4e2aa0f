import { CancellationScope, condition, isCancellation, patched } from '@temporalio/workflow';
import { workflowId } from '../src/core/ids.js';
import { verdictAfterFailure } from '../src/core/landing/blame.js';
import type { Candidate, CheckOutcome, LandingRequest, Verdict } from '../src/core/landing/merge-queue.js';
import { landingSignals, taskSignals } from '../src/core/messages/signals.js';
import { list, unique } from '../src/core/text.js';
import { coordinatorActivities, localActivities } from './support/activities.js';
import { flushAndContinueAsNew, serveUntilHistoryIsLong } from './support/continue-as-new.js';
import { reasonOf, requireSigned } from './support/failures.js';
import { Messenger, type SeenMessage } from './support/messenger.js';
import { exposeStatus, logStep, showDetails } from './support/status.js';

const MAX_BATCH = 32;
const IDLE = 'Waiting for a change to land.';

export interface LandingInput {
  project: string;
  branch: string;
  queue?: LandingRequest[];
}

/** The merge queue of one branch: it moves the branch only to a commit that has passed the checks. */
export async function landingWorkflow(input: LandingInput, seen?: SeenMessage[]): Promise<never> {
  requireSigned(input, ({ project, branch }) => workflowId.landing(project, branch));
  const messenger = new Messenger(seen);
  const queue = new MergeQueue(input, messenger);

  messenger.on(landingSignals.enqueue, (request) => queue.add(request));
  messenger.on(landingSignals.withdraw, ({ ticket }) => queue.withdraw(ticket));
  exposeStatus('landing', () => ({ waits: queue.waits() }));
  showDetails(IDLE);

  await serveUntilHistoryIsLong(
    () => queue.requests.length > 0,
    () => queue.landNextBatch(),
  );
  return flushAndContinueAsNew(messenger, (): LandingInput => ({ ...input, queue: queue.requests }));
}

class MergeQueue {
  /** All changes that have no verdict yet, oldest first. */
  requests: LandingRequest[];
  #current = { batch: [] as LandingRequest[], waitingFor: '' };
  #checking: CancellationScope | undefined;
  /** Set while the branch is being moved. Until that ends, it is not known whether a withdrawal came in time. */
  #deferredWithdrawals: string[] | null = null;

  constructor(
    private readonly target: LandingInput,
    private readonly messenger: Messenger,
  ) {
    this.requests = target.queue ?? [];
  }

  add(request: LandingRequest): void {
    if (!this.requests.some(({ ticket }) => ticket === request.ticket)) this.requests.push(request);
  }

  withdraw(ticket: string): void {
    if (this.#deferredWithdrawals) {
      this.#deferredWithdrawals.push(ticket);
      return;
    }
    this.#sendVerdict(ticket, { outcome: 'withdrawn' });
    if (this.#current.batch.some((request) => request.ticket === ticket)) this.#checking?.cancel();
  }

  waits(): { workflow: string; reason: string }[] {
    const { batch, waitingFor } = this.#current;
    const behind = `its turn to land, after ${tasksOf(batch)}`;
    return this.requests.map((request) => ({
      workflow: request.workflow,
      reason: batch.includes(request) ? waitingFor : behind,
    }));
  }

  async landNextBatch(): Promise<void> {
    const batch = this.requests.slice(0, MAX_BATCH);
    try {
      await this.#land(batch);
    } catch (error) {
      const reason = reasonOf(error);
      for (const { ticket } of batch) this.#sendVerdict(ticket, { outcome: 'error', reason });
    }
    showDetails(IDLE);
  }

  /** Starts again whenever the batch or the branch changes, so that what lands is exactly what was checked. */
  async #land(requests: LandingRequest[]): Promise<void> {
    while (this.#unanswered(requests).length > 0) {
      const offered = this.#unanswered(requests);
      this.#waitFor(offered, `the merge with ${this.target.branch}`);
      const candidate = await this.#buildCandidate(offered);
      for (const { ticket, verdict } of candidate.settled) this.#sendVerdict(ticket, verdict);

      const batch = offered.filter((request) => candidate.applied.some(({ ticket }) => ticket === request.ticket));
      if (!this.#isIntact(batch)) continue;
      const checked = await this.#check(batch, candidate);
      if (!this.#isIntact(batch)) continue;
      if (checked && checked.outcome !== 'passed') await this.#bisect(batch, candidate, checked);
      else await this.#advance(batch, { ...candidate, notes: [...(candidate.notes ?? []), ...(checked?.notes ?? [])] });
    }
  }

  #buildCandidate(batch: LandingRequest[]): Promise<Candidate> {
    const { branch } = this.target;
    // The user's commands may take minutes, which is too long for a local activity.
    return batch.some(({ generators = {} }) => Object.keys(generators).length > 0)
      ? coordinatorActivities(`Merge ${tasksOf(batch)}`).buildCandidateWithCommands(branch, batch)
      : localActivities.buildCandidate(branch, batch);
  }

  async #check(batch: LandingRequest[], candidate: Candidate): Promise<CheckOutcome | null> {
    const checks = unique(batch.flatMap((request) => request.checks));
    if (checks.length === 0) return null;

    this.#waitFor(batch, `the checks (${list(checks, 3)})`);
    for (const { run, task } of batch) {
      logStep(run, task, `checking${batch.length > 1 ? ` as a batch of ${batch.length}` : ''}: ${list(checks, 3)}`);
    }
    return this.#unlessWithdrawn(batch, () =>
      coordinatorActivities(`Check ${tasksOf(batch)}`).runChecks(this.target.branch, candidate.head, checks, batch),
    );
  }

  async #unlessWithdrawn<T>(batch: LandingRequest[], check: () => Promise<T>): Promise<T | null> {
    this.#checking = new CancellationScope();
    try {
      return await this.#checking.run(check);
    } catch (error) {
      if (isCancellation(error) && !this.#isIntact(batch)) return null;
      throw error;
    }
  }

  async #bisect(batch: LandingRequest[], candidate: Candidate, failure: Verdict): Promise<void> {
    if (batch.length === 1) {
      for (const request of batch) this.#sendVerdict(request.ticket, await this.#blame(request, candidate, failure));
      return;
    }
    const middle = Math.ceil(batch.length / 2);
    await this.#land(batch.slice(0, middle));
    await this.#land(batch.slice(middle));
  }

  /** If the branch has moved since the agent started, the change may fail only because of the newer work. */
  async #blame(request: LandingRequest, candidate: Candidate, failure: Verdict): Promise<Verdict> {
    if (failure.outcome !== 'check_failed' || request.base === candidate.tip || !patched('check-alone')) return failure;
    logStep(request.run, request.task, 'checking it without the newer work, to find the cause');
    const alone = await this.#unlessWithdrawn([request], () =>
      coordinatorActivities(`Check ${request.task} alone`).checkAlone(this.target.branch, request),
    );
    const merged = candidate.applied.find(({ ticket }) => ticket === request.ticket)?.merged ?? [];
    return verdictAfterFailure(failure, alone, merged);
  }

  async #advance(batch: LandingRequest[], candidate: Candidate): Promise<void> {
    for (let tries = 1; this.#isIntact(batch); tries++) {
      const worktree = await this.#moveBranch(batch, candidate);
      if (worktree === null) return;
      const reason = `${this.target.branch} to be free: it is checked out in ${worktree}; switch to another branch there`;
      this.#waitFor(batch, reason);
      if (tries === 1) for (const { run, task } of batch) logStep(run, task, `waiting for ${reason}`);
      await condition(() => !this.#isIntact(batch), Math.min(tries * 500, 15_000));
    }
  }

  /** If the branch could not be moved because it is checked out, this returns the path of that worktree. */
  async #moveBranch(batch: LandingRequest[], candidate: Candidate): Promise<string | null> {
    const withdrawals: string[] = (this.#deferredWithdrawals = []);
    try {
      const { project, branch } = this.target;
      const result = await localActivities.advanceBranch({ project, branch }, candidate, batch);
      if (result.outcome === 'advanced') {
        const { applied, notes } = candidate;
        for (const { ticket, ...landed } of applied) this.#sendVerdict(ticket, { outcome: 'landed', ...landed, notes });
      } else if (result.outcome === 'fenced') {
        for (const ticket of result.tickets) this.#sendVerdict(ticket, { outcome: 'fenced' });
      }
      return result.outcome === 'checked_out' ? result.worktree : null;
    } finally {
      this.#deferredWithdrawals = null;
      for (const ticket of withdrawals) this.withdraw(ticket);
    }
  }

  #sendVerdict(ticket: string, verdict: Verdict): void {
    const request = this.requests.find((each) => each.ticket === ticket);
    if (!request) return;
    this.requests = this.requests.filter((each) => each !== request);
    void this.messenger.send(request.workflow, taskSignals.verdict, { ticket, verdict });
  }

  #unanswered(batch: LandingRequest[]): LandingRequest[] {
    return batch.filter((request) => this.requests.includes(request));
  }

  #isIntact(batch: LandingRequest[]): boolean {
    return batch.length > 0 && this.#unanswered(batch).length === batch.length;
  }

  #waitFor(batch: LandingRequest[], waitingFor: string): void {
    this.#current = { batch, waitingFor };
    showDetails(`Landing ${tasksOf(batch)}: waiting for ${waitingFor}.`);
  }
}

function tasksOf(batch: LandingRequest[]): string {
  return list(batch.map(({ task }) => task));
}
