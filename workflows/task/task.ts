import { CancellationScope, isCancellation, uuid4, workflowInfo } from '@temporalio/workflow';
import {
  eligibleAgents,
  giveUp,
  pathsOutside,
  quotaWaitMs,
  recordLostLease,
  recordTurn,
  recordVerdict,
  type TaskState,
} from '../../src/core/attempts.js';
import { commitMessage } from '../../src/core/commit-message.js';
import { idsOf, workflowId } from '../../src/core/ids.js';
import type { Verdict } from '../../src/core/landing.js';
import { describePaths } from '../../src/core/lease-table.js';
import { landingSignals, projectSignals, taskSignals } from '../../src/core/messages.js';
import type { Change, TaskBrief, TaskReport, TaskResult, TaskStatus } from '../../src/core/task.js';
import { headline, list, unique } from '../../src/core/text.js';
import type { Usage } from '../../src/core/usage.js';
import { onHostOf } from '../support/activities.js';
import { reasonOf, requireSigned, throwIfCancelled } from '../support/failures.js';
import { historyIsLong, startAfresh } from '../support/long-life.js';
import { Mailbox } from '../support/mailbox.js';
import { answerStatus, note, showDetails } from '../support/status.js';
import { until } from '../support/until.js';
import { LeaseHolder } from './lease.js';

export interface TaskInput {
  brief: TaskBrief;
  state: TaskState;
}

/** Takes one task to the branch: lease, an agent's turn, landing, and repairs as far as the attempts go. */
export async function taskWorkflow(input: TaskInput, seen?: string[]): Promise<TaskResult> {
  requireSigned(input);
  const { brief, state } = input;
  const mailbox = new Mailbox(seen);
  const task = new Task(brief, state, mailbox);
  try {
    do await task.workUnderLease();
    while (state.outcome === null && !historyIsLong());
  } catch (error) {
    if (!isCancellation(error)) giveUp(state, reasonOf(error));
  }
  if (state.outcome === null && !CancellationScope.current().consideredCancelled) {
    return startAfresh(mailbox, () => input);
  }
  return CancellationScope.nonCancellable(() => task.end());
}

class Task {
  readonly #lease: LeaseHolder;
  readonly #project: string;
  readonly #assignments = new Map<string, string>();
  readonly #verdicts = new Map<string, Verdict>();
  #now: Omit<TaskReport, 'progress'> = { status: 'waiting', waitingFor: null, waitingOn: null };

  constructor(
    private readonly brief: TaskBrief,
    private readonly state: TaskState,
    private readonly mailbox: Mailbox,
  ) {
    this.#project = workflowId.project(brief.context.project);
    this.#lease = new LeaseHolder(brief, mailbox, () => {
      const { agent } = state.progress;
      if (agent && this.#now.status === 'running') mailbox.post(this.#project, projectSignals.heartbeat, { agent });
    });
    mailbox.on(taskSignals.assigned, ({ ticket, agent }) => this.#assignments.set(ticket, agent));
    mailbox.on(taskSignals.verdict, ({ ticket, verdict }) => this.#verdicts.set(ticket, verdict));
    mailbox.on(taskSignals.interrupt, ({ reason }) => this.#lease.stop({ cause: 'interrupted', reason }));
    answerStatus('task', () => ({ ...this.#now, progress: state.progress }));
  }

  /** Returns when the task has an outcome, or must queue for a lease again. */
  async workUnderLease(): Promise<void> {
    const { brief, state } = this;
    this.#report('waiting', `a lease on ${describePaths(state.paths)}`, this.#lease.table);
    const stop = await this.#lease.hold(state.paths, async (token) => {
      while (state.outcome === null) {
        throwIfCancelled();
        if (!state.change) await this.#takeTurn();
        else if (await this.#leaseCovers(state.change)) await this.#land(state.change, token);
        else return;
      }
    });
    if (!stop || state.outcome) return;
    this.#say(
      `${stop.cause === 'revoked' ? 'lost its lease' : 'was interrupted'}, since ${stop.reason}; its work is saved`,
    );
    if (stop.cause === 'revoked' && this.#now.status !== 'waiting') recordLostLease(state, brief, stop.reason);
  }

  async end(): Promise<TaskResult> {
    const { context, task } = this.brief;
    const { progress, outcome } = this.state;
    const status = outcome ?? 'cancelled';
    if (progress.agent !== null) {
      // A worktree that cannot be freed now is left for `swarm clean`; the task's outcome stands.
      const freeing = onHostOf(context, progress.agent, 'Free the worktree').freeWorktree(
        { run: context.run, pass: context.pass },
        task.id,
      );
      progress.ref = (await freeing.catch(() => null)) ?? progress.ref;
    }
    progress.endedAt = Date.now();
    this.#report(status);
    if (status === 'landed') {
      this.#say(progress.commit ? `landed as ${progress.commit.slice(0, 7)}` : 'done, with nothing to commit');
    } else this.#say(progress.error ? `${status}: ${headline(progress.error, 200)}` : status);
    await this.mailbox.flush();
    return { status, progress };
  }

  async #takeTurn(): Promise<void> {
    const { brief, state, mailbox } = this;
    const { context, task } = brief;
    const agents = eligibleAgents(brief, state);
    const ticket = uuid4();
    let spent: Usage | undefined;
    let rest: { agent: string; until: number } | undefined;

    this.#report('waiting', `an agent (${list(idsOf(agents))})`, this.#project);
    await mailbox.deliver(this.#project, projectSignals.claim, {
      ...this.#sender(ticket),
      priority: context.priority,
      agents,
    });
    try {
      const agent = await until(() => this.#assignments.get(ticket));
      const attempt = state.progress.attempts + 1;
      const session = agent === state.progress.agent ? state.session : null;
      state.progress.agent = agent;
      state.progress.startedAt ??= Date.now();
      this.#report('running');
      this.#say(
        state.setback
          ? `${agent} tries again (attempt ${attempt} of ${context.limits.attempts})`
          : `${agent} starts: ${headline(task.prompt)}`,
      );

      const { paths, setback, conflicted } = state;
      const result = await onHostOf(context, agent, `${agent}, attempt ${attempt}`).work({
        brief,
        agent,
        attempt,
        paths,
        setback,
        session,
        conflicted,
      });
      recordTurn(state, brief, agent, result);
      spent = result.usage;

      if (result.failure?.kind === 'quota') rest = { agent, until: Date.now() + quotaWaitMs(state, brief) };
      if (result.failure) this.#say(`${agent} ${result.failure.reason}`);
      else if (!state.change && state.setback) this.#say(state.setback.reason);
      if (result.withheld.length > 0) this.#say(`changes to protected paths will not land: ${list(result.withheld)}`);
    } finally {
      const releasing = mailbox.send(this.#project, projectSignals.release, { ticket, spent, rest });
      // The project must know that the agent is out of quota before the next claim reaches it.
      if (rest) await releasing;
    }
  }

  /** The lease is enforced on the diff. If it cannot be widened to cover it, the task queues for all it needs. */
  async #leaseCovers(change: Change): Promise<boolean> {
    const outside = pathsOutside(this.state.paths, change.paths);
    if (outside.length === 0) return true;
    this.state.paths = unique([...this.state.paths, ...outside]);
    const widened = await this.#lease.widen(outside);
    this.#say(
      `also changed ${list(outside)}: ${widened ? 'added to its lease' : 'held by another task, so it queues again'}`,
    );
    return widened;
  }

  async #land({ base, commit }: Change, token: number): Promise<void> {
    const { brief, state, mailbox } = this;
    const { context, task } = brief;
    const queue = workflowId.landing(context.project, context.branch);
    const ticket = uuid4();

    state.progress.startedAt ??= Date.now();
    this.#report('landing', 'its turn to land', queue);
    await mailbox.deliver(queue, landingSignals.enqueue, {
      ...this.#sender(ticket),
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
    if (!state.change && state.setback) this.#say(state.setback.reason);
  }

  #sender(ticket: string): { ticket: string; workflow: string; run: string; task: string } {
    return { ticket, workflow: workflowInfo().workflowId, run: this.brief.context.run, task: this.brief.task.id };
  }

  #report(status: TaskStatus, waitingFor: string | null = null, waitingOn: string | null = null): void {
    this.#now = { status, waitingFor, waitingOn };
    const { agent, attempts, error } = this.state.progress;
    if (waitingFor) showDetails(`Waiting for ${waitingFor}.`);
    else if (status === 'running') {
      showDetails(`Waiting for ${agent ?? 'the agent'} to finish attempt ${attempts + 1}.`);
    } else showDetails(error ? `${status}: ${error}` : status);
  }

  #say(text: string): void {
    note(this.brief.context.run, this.brief.task.id, text);
  }
}
