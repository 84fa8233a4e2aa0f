import { addUsage, type Usage } from '../../src/core/budget/usage.js';
import type { Comment, Decision } from '../../src/core/meeting/record.js';
import { meetingSignals, projectSignals, runSignals } from '../../src/core/messages/signals.js';
import type { RunContext } from '../../src/core/run/context.js';
import type { Need } from '../../src/core/run/needs.js';
import type { RunState } from '../../src/core/run/state.js';
import { addTime, type TimeUse } from '../../src/core/run/time-spent.js';
import { headline } from '../../src/core/text.js';
import { viewOfRun } from '../../src/core/views/run-view.js';
import type { Messenger } from '../support/messenger.js';
import { SlotClient } from '../support/slot-client.js';
import { exposeStatus, logStep, publishStatus, showDetails } from '../support/status.js';
import { until } from '../support/until.js';
import { OpenQuestions } from './open-questions.js';

/** What the stages of a run share: its state, its status, and the handlers of the messages that it receives. */
export class RunController {
  readonly context: RunContext;
  readonly slots: SlotClient;
  /** Identifies the run's place in the project's queue. */
  readonly ticket: string;
  readonly questions: OpenQuestions;
  admitted = false;
  /** Set once the run's record is being written, after which it can keep no comment. */
  isClosing = false;
  /** The workflow id of the meeting in progress. Decisions are forwarded to it. */
  openMeeting: string | null = null;
  /** The children that get each new comment. */
  readonly #listeners = new Set<string>();
  #waitingFor: string | null = null;
  #need: Need | null = null;
  #decision: Decision | undefined;

  constructor(
    readonly state: RunState,
    readonly messenger: Messenger,
  ) {
    this.context = state.context;
    this.slots = new SlotClient(this.context, messenger);
    this.questions = new OpenQuestions(state, this.slots, messenger);
    this.ticket = `${this.context.run}/${this.context.pass}`;

    messenger.on(runSignals.admitted, ({ ticket }) => (this.admitted ||= ticket === this.ticket));
    messenger.on(runSignals.approve, (decision) => this.#decide({ ...decision, approved: true }));
    messenger.on(runSignals.reject, (decision) => this.#decide({ ...decision, approved: false }));
    messenger.on(runSignals.comment, (comment) => {
      if (this.isClosing || state.comments.some(({ id }) => id === comment.id)) return;
      state.comments.push(comment);
      this.log(`${comment.from} says: ${headline(comment.content, 100)}`);
      publishStatus();
      for (const child of this.#listeners) void messenger.send(child, runSignals.comment, comment);
    });
    messenger.on(runSignals.budget, (limits) => {
      Object.assign(state.budgetFlags, limits);
      const budget = Object.assign(state.context.budget, limits);
      void messenger.send(this.slots.projectWorkflow, projectSignals.budget, { run: this.context.run, budget });
      publishStatus();
    });
    exposeStatus('run', () => {
      const need = this.#need ?? this.questions.oldest;
      const view = viewOfRun(state, this.#waitingFor, need);
      return need ? { ...view, status: 'waiting' } : view;
    });
  }

  waitFor(what: string | null): void {
    this.#waitingFor = what;
    showDetails(
      what ? `Stage: ${this.state.stage}. Waiting for ${what}.` : `${this.state.status}. ${this.state.error ?? ''}`,
    );
  }

  /** Starts a child with the comments so far, and forwards later comments until the child ends. */
  async runChild<Result>(
    start: (comments: Comment[]) => Promise<{ workflowId: string; result: () => Promise<Result> }>,
  ): Promise<Result> {
    const { comments } = this.state;
    const known = comments.length;
    const child = await start([...comments]);
    for (const comment of comments.slice(known)) {
      void this.messenger.send(child.workflowId, runSignals.comment, comment);
    }
    this.#listeners.add(child.workflowId);
    return child.result().finally(() => this.#listeners.delete(child.workflowId));
  }

  /** Waits, at no cost and for as long as it takes, until a person approves or rejects. */
  async askPerson(what: string, need: Need): Promise<Decision> {
    this.#need = need;
    this.state.status = 'waiting';
    this.slots.setPhase('parked');
    this.waitFor(`a person to approve ${what}`);
    this.log(`waiting for a person to approve ${what}`);
    try {
      return await this.timed('person_wait', () => until(() => this.#decision));
    } finally {
      this.#need = null;
      this.#decision = undefined;
      this.state.status = 'running';
      this.slots.setPhase('working');
      this.waitFor('its next stage');
    }
  }

  /** Adds the duration of `step` to the run's time. Each task records its own time. */
  async timed<T>(use: TimeUse, step: () => Promise<T>): Promise<T> {
    const startedAt = Date.now();
    try {
      return await step();
    } finally {
      this.state.time = addTime(this.state.time, { [use]: Date.now() - startedAt });
    }
  }

  /** Adds the usage of roles and meetings. Each task records its own usage. */
  addOverhead(usage: Usage): void {
    this.state.overhead = addUsage(this.state.overhead, usage);
  }

  log(text: string): void {
    logStep(this.context.run, 'run', text);
  }

  #decide(decision: Decision): void {
    if (this.openMeeting) void this.messenger.send(this.openMeeting, meetingSignals.decide, decision);
    else if (decision.need === this.#need?.id) this.#decision ??= decision;
  }
}
