import { CancellationScope, isCancellation, uuid4, workflowInfo } from '@temporalio/workflow';
import { idsOf, LOCAL_HOST, workflowId } from '../../src/core/ids.js';
import { commitMessage } from '../../src/core/landing/commit-message.js';
import type { Verdict } from '../../src/core/landing/merge-queue.js';
import { describePaths, HEARTBEATS_STOPPED } from '../../src/core/leases/lease-table.js';
import { claimFilesUpdate, landingSignals, projectSignals, taskSignals } from '../../src/core/messages/signals.js';
import {
  cooldownAfter,
  describeTurn,
  eligibleAgents,
  failTask,
  pathsOutside,
  recordLostLease,
  recordTurn,
  recordVerdict,
  startTurn,
  type TaskState,
} from '../../src/core/task/attempts.js';
import type { Change, TaskBrief, TaskReport, TaskResult, TaskStatus } from '../../src/core/task/task.js';
import { headline, list, unique } from '../../src/core/text.js';
import type { WorkResult } from '../../src/core/turns/requests.js';
import { hostOf, localActivities } from '../support/activities.js';
import { flushAndContinueAsNew, shouldContinueAsNew } from '../support/continue-as-new.js';
import { reasonOf, requireSigned, throwIfCancelled } from '../support/failures.js';
import { Messenger, type SeenMessage } from '../support/messenger.js';
import { SlotClient } from '../support/slot-client.js';
import { exposeStatus, logStep, showDetails } from '../support/status.js';
import { until } from '../support/until.js';
import { handleUpdate } from '../support/updates.js';
import { LeaseClient } from './lease-client.js';
import { takeTurnOnHost } from './turn.js';

export interface TaskInput {
  brief: TaskBrief;
  state: TaskState;
}

/** Takes one task to the branch: lease, an agent's turn, landing, and repairs as far as the attempts go. */
export async function taskWorkflow(input: TaskInput, seen?: SeenMessage[]): Promise<TaskResult> {
  requireSigned(input, ({ brief }) => workflowId.task(brief.context, brief.task.id));
  const { brief, state } = input;
  const messenger = new Messenger(seen);
  const task = new Task(brief, state, messenger);
  try {
    do await task.workUnderLease();
    while (state.outcome === null && !shouldContinueAsNew());
  } catch (error) {
    if (!isCancellation(error)) failTask(state, reasonOf(error));
  }
  if (state.outcome === null && !CancellationScope.current().consideredCancelled) {
    return flushAndContinueAsNew(messenger, () => input);
  }
  return CancellationScope.nonCancellable(() => task.end());
}

class Task {
  readonly #lease: LeaseClient;
  readonly #slots: SlotClient;
  readonly #verdicts = new Map<string, Verdict>();
  /** The ticket of the slot that it holds or waits for. */
  #slot: string | undefined;
  #lostFilesToUrgent = false;
  #now: Omit<TaskReport, 'progress'> = { status: 'waiting', waitingFor: null, waitingOn: null };

  constructor(
    private readonly brief: TaskBrief,
    private readonly state: TaskState,
    private readonly messenger: Messenger,
  ) {
    this.#slots = new SlotClient(brief.context, messenger);
    this.#lease = new LeaseClient(brief, messenger);

    handleUpdate(claimFilesUpdate, (paths) => this.#claimFiles(paths));
    messenger.on(taskSignals.verdict, ({ ticket, verdict }) => this.#verdicts.set(ticket, verdict));
    messenger.on(taskSignals.interrupt, ({ reason, ticket }) => {
      if (![undefined, this.#lease.ticket, this.#slot].includes(ticket)) return;
      this.#lostFilesToUrgent ||= ticket === this.#lease.ticket;
      this.#lease.stop({ cause: 'interrupted', reason });
    });
    messenger.on(taskSignals.comment, (comment) => brief.comments.push(comment));
    exposeStatus('task', () => ({
      ...this.#now,
      run: brief.context.run,
      task: brief.task.id,
      progress: state.progress,
    }));
  }

  /** Returns when the task has an outcome, or must queue for a lease again. */
  async workUnderLease(): Promise<void> {
    const { brief, state } = this;
    this.#report('waiting', `a lease on ${describePaths(state.paths)}`, this.#lease.table);
    const found = { agent: true };
    const stop = await this.#lease.hold(state.paths, async (token) => {
      while (state.outcome === null && found.agent) {
        throwIfCancelled();
        if (!state.change) found.agent = await this.#takeTurn();
        else if (await this.#leaseCovers(state.change)) await this.#land(state.change, token);
        else return;
      }
    });
    // A wait for a quota, a budget or a pause can take days, so other tasks may have the files meanwhile.
    if (!found.agent) await this.#slots.waitUntilAllowed(this.#wanted('standby'));
    if (!stop || state.outcome) return;
    this.#log(
      `${stop.cause === 'revoked' ? 'lost its lease' : 'was interrupted'}, since ${stop.reason}; its work is saved`,
    );
    if (stop.cause !== 'revoked' || this.#now.status === 'waiting') return;
    const host = hostOf(brief.context, state.progress.agent ?? '');
    if (host === LOCAL_HOST || stop.reason !== HEARTBEATS_STOPPED) recordLostLease(state, brief, stop.reason);
    else await this.#leave(host);
  }

  async end(): Promise<TaskResult> {
    const { context, task } = this.brief;
    const { progress, outcome } = this.state;
    const status = outcome ?? 'cancelled';
    // Other hosts free their worktrees after each turn, so that no task's end depends on them.
    if (progress.agent !== null && hostOf(context, progress.agent) === LOCAL_HOST) {
      // A worktree that cannot be freed now is left for `swarm clean`; the task's outcome stands.
      const freeing = localActivities.freeWorktree({ run: context.run, pass: context.pass }, task.id);
      progress.ref = (await freeing.catch(() => null)) ?? progress.ref;
    }
    progress.endedAt = Date.now();
    this.#report(status);
    if (status === 'landed') {
      this.#log(progress.commit ? `landed as ${progress.commit.slice(0, 7)}` : 'done, with nothing to commit');
    } else this.#log(progress.error ? `${status}: ${headline(progress.error, 200)}` : status);
    await this.messenger.flush();
    const notes = status === 'landed' ? this.state.unusableAgents.map(({ reason }) => `${reason}.`) : [];
    return { status, progress, notes };
  }

  async #leave(host: string): Promise<void> {
    this.#log(`${host} has gone silent`);
    this.state.keepAgent = false;
    await this.messenger.send(this.#slots.projectWorkflow, projectSignals.silent, { host });
  }

  /** False if no agent can work at present. */
  async #takeTurn(): Promise<boolean> {
    const { brief, state } = this;
    const ticket = (this.#slot = uuid4());
    let reserve: string | undefined;
    this.#lostFilesToUrgent = false;
    try {
      const agent = await this.#slots.acquire(ticket, this.#wanted('work'));
      if (agent === null) return false;
      const { failure } = await this.#work(agent).finally(() => {
        if (this.#lostFilesToUrgent) reserve = agent;
      });
      const rest = cooldownAfter(state, brief, failure, Date.now());
      // The project must know that the agent is out of quota before the next claim reaches it.
      if (rest) {
        await this.messenger.send(this.#slots.projectWorkflow, projectSignals.release, {
          ticket,
          rest: { ...rest, agent },
        });
      }
      return true;
    } finally {
      this.#slot = undefined;
      this.#slots.release(ticket, reserve);
    }
  }

  #wanted(purpose: 'work' | 'standby') {
    const eligible = eligibleAgents(this.brief, this.state);
    this.#report('waiting', `an agent (${list(idsOf(eligible.agents))})`, this.#slots.projectWorkflow);
    return { purpose, task: this.brief.task.id, ...eligible };
  }

  async #work(agent: string): Promise<WorkResult> {
    const { brief, state } = this;
    const order = startTurn(state, brief, agent, Date.now());
    this.#report('running');
    this.#log(describeTurn(order));

    const result = await takeTurnOnHost(order, this.#lease);
    recordTurn(state, brief, agent, result);
    if (result.failure) this.#log(`${agent} ${result.failure.reason}`);
    else if (!state.change && state.setback) this.#log(state.setback.reason);
    if (result.withheld.length > 0) this.#log(`changes to protected paths will not land: ${list(result.withheld)}`);
    return result;
  }

  /** The agent asks before it writes. If the paths are held, its lease stays as it is. */
  async #claimFiles(paths: string[]): Promise<boolean> {
    if (this.#now.status !== 'running' || !(await this.#lease.widen(paths))) return false;
    this.state.paths = unique([...this.state.paths, ...paths]);
    this.#log(`claimed ${list(paths)}`);
    return true;
  }

  /** The lease is enforced on the diff. If it cannot be widened to cover it, the task queues for all it needs. */
  async #leaseCovers(change: Change): Promise<boolean> {
    const outside = pathsOutside(this.state.paths, change.paths);
    if (outside.length === 0) return true;
    this.state.paths = unique([...this.state.paths, ...outside]);
    const widened = await this.#lease.widen(outside);
    this.#log(
      `also changed ${list(outside)}: ${widened ? 'added to its lease' : 'held by another task, so it queues again'}`,
    );
    return widened;
  }

  async #land({ base, commit }: Change, token: number): Promise<void> {
    const { brief, state, messenger: mailbox } = this;
    const { context, task } = brief;
    const queue = workflowId.landing(context.project, context.branch);
    const ticket = uuid4();

    state.progress.startedAt ??= Date.now();
    this.#report('landing', 'its turn to land', queue);
    await mailbox.deliver(queue, landingSignals.enqueue, {
      ticket,
      workflow: workflowInfo().workflowId,
      run: context.run,
      task: task.id,
      token,
      base,
      commit,
      message: commitMessage(task.prompt, { run: context.run, task: task.id, agent: state.progress.agent ?? 'swarm' }),
      ref: state.progress.withheld.length === 0 ? state.progress.ref : null,
      setup: context.setup,
      checks: unique([...context.checks, ...task.checks]),
      checkLimitMs: context.limits.check,
    });

    const verdictArrives = () => until(() => this.#verdicts.get(ticket));
    const verdict = await verdictArrives().catch(async () => {
      // Cancelled. Only the queue knows whether the change has landed already.
      await mailbox.deliver(queue, landingSignals.withdraw, { ticket });
      return CancellationScope.nonCancellable(verdictArrives);
    });
    recordVerdict(state, brief, verdict);
    if (verdict.outcome === 'fenced') {
      this.#lease.stop({ cause: 'revoked', reason: 'it had expired by the time of landing' });
    }
    if (!state.change && state.setback) this.#log(state.setback.reason);
  }

  #report(status: TaskStatus, waitingFor: string | null = null, waitingOn: string | null = null): void {
    this.#now = { status, waitingFor, waitingOn };
    const { agent, attempts, error } = this.state.progress;
    if (waitingFor) showDetails(`Waiting for ${waitingFor}.`);
    else if (status === 'running') {
      showDetails(`Waiting for ${agent ?? 'the agent'} to finish attempt ${attempts + 1}.`);
    } else showDetails(error ? `${status}: ${error}` : status);
  }

  #log(text: string): void {
    logStep(this.brief.context.run, this.brief.task.id, text);
  }
}
