import { CancellationScope, isCancellation, patched } from '@temporalio/workflow';
import { workName } from '../../src/core/ids.js';
import type { Verdict } from '../../src/core/landing/merge-queue.js';
import { claimFilesUpdate, taskSignals } from '../../src/core/messages/signals.js';
import { addTime, timeUseOf } from '../../src/core/run/time-spent.js';
import { leaseTermsFor } from '../../src/core/task/lease-terms.js';
import type { TaskState } from '../../src/core/task/state.js';
import type { TaskBrief, TaskReport, TaskStatus } from '../../src/core/task/task.js';
import { list, unique } from '../../src/core/text.js';
import type { Messenger } from '../support/messenger.js';
import { SlotClient } from '../support/slot-client.js';
import { exposeStatus, logStep, showDetails } from '../support/status.js';
import { handleUpdate } from '../support/updates.js';
import { Lease, type LeaseReplies } from './lease.js';

/** What the steps of a task share: its state, its status, and the handlers of the messages that it receives. */
export class TaskController {
  readonly slots: SlotClient;
  /** The merge queue's verdicts, by ticket. */
  readonly verdicts = new Map<string, Verdict>();
  /** People's answers, by the id of the question. */
  readonly answers = new Map<string, { from: string; answer: string }>();
  /** The ticket of the slot that the task holds or waits for. */
  slotTicket: string | undefined;
  readonly #replies: LeaseReplies = { tokens: new Map(), widenings: new Map() };
  /** The latest lease. It may have been released. */
  #lease: Lease | undefined;
  #report: Omit<TaskReport, 'progress'> = { status: 'waiting', waitingFor: null, waitingOn: null };
  #reportedAt = Date.now();
  /** The scope of the step that a takeover would stop. */
  #step: CancellationScope | undefined;

  constructor(
    readonly brief: TaskBrief,
    readonly state: TaskState,
    readonly messenger: Messenger,
  ) {
    this.slots = new SlotClient(brief.context, messenger);
    const leaseWith = (ticket: string | undefined) => (this.#lease?.ticket === ticket ? this.#lease : undefined);

    messenger.on(taskSignals.granted, ({ ticket, token }) => {
      if (leaseWith(ticket) || patched('keep-early-grants')) this.#replies.tokens.set(ticket, token);
    });
    messenger.on(taskSignals.widened, ({ request, granted }) => this.#replies.widenings.set(request, granted));
    messenger.on(taskSignals.revoked, ({ ticket, reason }) => {
      if (!leaseWith(ticket)) this.#replies.tokens.delete(ticket);
      leaseWith(ticket)?.stop({ cause: 'revoked', reason });
    });
    handleUpdate(claimFilesUpdate, (paths) => this.#claimFiles(paths));
    messenger.on(taskSignals.verdict, ({ ticket, verdict }) => this.verdicts.set(ticket, verdict));
    messenger.on(taskSignals.interrupt, ({ ticket, reason }) => {
      if (ticket === undefined || ticket === this.slotTicket) this.#lease?.stop({ cause: 'interrupted', reason });
      else leaseWith(ticket)?.preempt(reason);
    });
    messenger.on(taskSignals.comment, (comment) => brief.comments.push(comment));
    messenger.on(taskSignals.answer, ({ need, ...answer }) => this.answers.has(need) || this.answers.set(need, answer));
    messenger.on(taskSignals.takeover, (takeover) => {
      state.takeover ??= takeover;
      this.#step?.cancel();
    });
    messenger.on(taskSignals.baseline, ({ status, failingAtStart }) => {
      if (!brief.baseline) return;
      brief.baseline = status === 'settled' ? undefined : status;
      brief.context.failingAtStart = failingAtStart;
    });
    exposeStatus('task', () => ({
      ...this.#report,
      run: brief.context.run,
      task: workName(brief),
      progress: state.progress,
      takenOverBy: state.takeover?.from,
    }));
  }

  get status(): TaskStatus {
    return this.#report.status;
  }

  /** Runs `step` until it ends, or until a person takes the task over. */
  async untilTakeover(step: () => Promise<void>): Promise<void> {
    const taskScope = CancellationScope.current();
    try {
      await (this.#step = new CancellationScope()).run(step);
    } catch (error) {
      if (!isCancellation(error) || taskScope.consideredCancelled) throw error;
    } finally {
      this.#step = undefined;
    }
  }

  /** From now on, messages about leases go to the one that this returns. */
  newLease(): Lease {
    return (this.#lease = new Lease(leaseTermsFor(this.state), this.brief, this.messenger, this.#replies));
  }

  /** `waitingOn` is the id of the workflow that knows the reason for the wait in more detail. */
  report(
    status: TaskStatus,
    waitingFor: string | null = null,
    waitingOn: string | null = null,
    verifier?: string,
  ): void {
    const { progress } = this.state;
    const use = timeUseOf(this.#report);
    if (use) progress.time = addTime(progress.time, { [use]: Date.now() - this.#reportedAt });
    this.#reportedAt = Date.now();
    this.#report = { status, waitingFor, waitingOn, verifier };
    const { agent, attempts, error } = progress;
    if (waitingFor) showDetails(`Waiting for ${waitingFor}.`);
    else if (status === 'running') {
      showDetails(`Waiting for ${agent ?? 'the agent'} to finish attempt ${attempts + 1}.`);
    } else showDetails(error ? `${status}: ${error}` : status);
  }

  log(text: string): void {
    const { context, task, candidate } = this.brief;
    logStep(context.run, task.id, candidate === undefined ? text : `candidate ${candidate}: ${text}`);
  }

  /** The agent asks for more files during its turn. If another task holds them, the lease stays as it is. */
  async #claimFiles(paths: string[]): Promise<boolean> {
    if (this.status !== 'running' || !(await this.#lease?.widen(paths))) return false;
    this.state.paths = unique([...this.state.paths, ...paths]);
    this.log(`claimed ${list(paths)}`);
    return true;
  }
}
