import { addUsage, type Usage } from '../../src/core/budget/usage.js';
import type { Comment, Decision } from '../../src/core/meeting/record.js';
import { meetingSignals, projectSignals, runSignals } from '../../src/core/messages/signals.js';
import type { RunContext } from '../../src/core/run/context.js';
import type { Need } from '../../src/core/run/needs.js';
import type { RunState } from '../../src/core/run/state.js';
import { headline } from '../../src/core/text.js';
import { viewOfRun } from '../../src/core/views/run-view.js';
import type { Mailbox } from '../support/mailbox.js';
import { Claims } from '../support/slot-client.js';
import { answerStatus, note, showDetails, statusChanged } from '../support/status.js';
import { until } from '../support/until.js';

/** What the stages of a run share: its state, and its dealings with people and the project. */
export class Desk {
  readonly context: RunContext;
  readonly claims: Claims;
  /** Names the run's place in the project's queue. */
  readonly ticket: string;
  admitted = false;
  /** The workflow of the meeting being held, to which decisions are passed. */
  openMeeting: string | null = null;
  /** The children that get each new comment. */
  readonly #listeners = new Set<string>();
  #waitingFor: string | null = null;
  #need: Need | null = null;
  #decision: Decision | undefined;

  constructor(
    readonly state: RunState,
    readonly mailbox: Mailbox,
  ) {
    this.context = state.context;
    this.claims = new Claims(this.context, mailbox);
    this.ticket = `${this.context.run}/${this.context.pass}`;

    mailbox.on(runSignals.admitted, ({ ticket }) => (this.admitted ||= ticket === this.ticket));
    mailbox.on(runSignals.approve, (decision) => this.#decide({ ...decision, approved: true }));
    mailbox.on(runSignals.reject, (decision) => this.#decide({ ...decision, approved: false }));
    mailbox.on(runSignals.comment, (comment) => {
      if (state.comments.some(({ id }) => id === comment.id)) return;
      state.comments.push(comment);
      this.say(`${comment.from} says: ${headline(comment.content, 100)}`);
      for (const child of this.#listeners) mailbox.post(child, runSignals.comment, comment);
    });
    mailbox.on(runSignals.budget, (limits) => {
      Object.assign(state.budgetFlags, limits);
      const budget = Object.assign(state.context.budget, limits);
      mailbox.post(this.claims.project, projectSignals.budget, { run: this.context.run, budget });
      statusChanged();
    });
    answerStatus('run', () => viewOfRun(state, this.#waitingFor, this.#need));
  }

  waitFor(what: string | null): void {
    this.#waitingFor = what;
    showDetails(
      what ? `Stage: ${this.state.stage}. Waiting for ${what}.` : `${this.state.status}. ${this.state.error ?? ''}`,
    );
  }

  /** Starts a child with the comments so far, and passes on later ones until it ends. */
  async runChild<Result>(
    start: (comments: Comment[]) => Promise<{ workflowId: string; result: () => Promise<Result> }>,
  ): Promise<Result> {
    const { comments } = this.state;
    const known = comments.length;
    const child = await start([...comments]);
    for (const comment of comments.slice(known)) this.mailbox.post(child.workflowId, runSignals.comment, comment);
    this.#listeners.add(child.workflowId);
    return child.result().finally(() => this.#listeners.delete(child.workflowId));
  }

  /** Waits, at no cost and for as long as it takes, until a person approves or rejects. */
  async askPerson(what: string, need: Need): Promise<Decision> {
    this.#need = need;
    this.state.status = 'waiting';
    this.claims.enter('parked');
    this.waitFor(`a person to approve ${what}`);
    this.say(`waiting for a person to approve ${what}`);
    try {
      return await until(() => this.#decision);
    } finally {
      this.#need = null;
      this.#decision = undefined;
      this.state.status = 'running';
      this.claims.enter('working');
      this.waitFor('its next stage');
    }
  }

  /** For roles and meetings. Tasks carry their own. */
  spend(usage: Usage): void {
    this.state.overhead = addUsage(this.state.overhead, usage);
  }

  say(text: string): void {
    note(this.context.run, 'run', text);
  }

  #decide(decision: Decision): void {
    if (this.openMeeting) this.mailbox.post(this.openMeeting, meetingSignals.decide, decision);
    else if (decision.need === this.#need?.id) this.#decision ??= decision;
  }
}
