import type { Decision } from '../../src/core/meeting/record.js';
import { meetingSignals, projectSignals, runSignals } from '../../src/core/messages.js';
import type { RunContext, RunState } from '../../src/core/run.js';
import { headline } from '../../src/core/text.js';
import { addUsage, type Usage } from '../../src/core/usage.js';
import { viewOfRun } from '../../src/core/views.js';
import { Claims } from '../support/claims.js';
import type { Mailbox } from '../support/mailbox.js';
import { answerStatus, note, showDetails } from '../support/status.js';

/** What the stages of a run share: its state, and its dealings with people and the project. */
export class Desk {
  readonly context: RunContext;
  readonly claims: Claims;
  /** Names the run's place in the project's queue. */
  readonly ticket: string;
  admitted = false;
  planDecision: Decision | undefined;
  /** The workflow of the meeting being held, to which comments and decisions are passed. */
  openMeeting: string | null = null;
  #waitingFor: string | null = null;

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
      state.comments.push(comment);
      this.say(`${comment.from} says: ${headline(comment.content, 100)}`);
      if (this.openMeeting) mailbox.post(this.openMeeting, meetingSignals.comment, comment);
    });
    mailbox.on(runSignals.budget, (limits) => {
      Object.assign(state.budgetFlags, limits);
      const budget = Object.assign(state.context.budget, limits);
      mailbox.post(this.claims.project, projectSignals.budget, { run: this.context.run, budget });
    });
    answerStatus('run', () => viewOfRun(state, this.#waitingFor));
  }

  waitFor(what: string | null): void {
    this.#waitingFor = what;
    showDetails(
      what ? `Stage: ${this.state.stage}. Waiting for ${what}.` : `${this.state.status}. ${this.state.error ?? ''}`,
    );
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
    else if (this.state.stage === 'approval') this.planDecision ??= decision;
  }
}
