import { CancellationScope, condition, executeChild, isCancellation, uuid4, workflowInfo } from '@temporalio/workflow';
import { workflowId } from '../src/core/ids.js';
import { judge, openObjections, quorumOf, recordComment, recordRound } from '../src/core/meeting/consensus.js';
import {
  openRecord,
  type Brief,
  type Comment,
  type MeetingOutcome,
  type MeetingRecord,
  type MeetingResult,
} from '../src/core/meeting/record.js';
import { resultOf, summaryOf } from '../src/core/meeting/result.js';
import { meetingSignals } from '../src/core/messages.js';
import type { Member } from '../src/core/roles.js';
import { count, headline, list } from '../src/core/text.js';
import { addUsage } from '../src/core/usage.js';
import { consensusRoundWorkflow } from './consensus-round.js';
import { onHostOf, quick } from './support/activities.js';
import { Asker } from './support/ask.js';
import { childOptions } from './support/children.js';
import { Claims } from './support/claims.js';
import { requireSigned } from './support/failures.js';
import { Mailbox } from './support/mailbox.js';
import { answerStatus, note, showDetails } from './support/status.js';

export interface MeetingInput {
  brief: Brief;
  /** What people said before it opened. */
  comments: Comment[];
}

/** A barrier, blind drafts, rounds until no objection is open, and minutes. */
export async function meetingWorkflow(input: MeetingInput): Promise<MeetingResult> {
  requireSigned(input);
  const meeting = new Meeting(input);
  try {
    await meeting.hold();
  } catch (error) {
    if (!isCancellation(error)) throw error;
  }
  return CancellationScope.nonCancellable(() => meeting.close());
}

class Meeting {
  readonly #record: MeetingRecord;
  readonly #mailbox = new Mailbox();
  readonly #claims: Claims;
  readonly #asker: Asker;
  readonly #arrived = new Set<string>();
  #waitingFor: string | null = null;

  constructor({ brief, comments }: MeetingInput) {
    const record = (this.#record = openRecord(brief, Date.now()));
    this.#claims = new Claims(brief.context, this.#mailbox);
    this.#asker = new Asker(brief.context, this.#claims, brief.kind);
    for (const comment of comments) recordComment(record, comment);

    this.#mailbox.on(meetingSignals.arrive, ({ agent }) => this.#arrived.add(agent));
    this.#mailbox.on(meetingSignals.comment, (comment) => recordComment(record, comment));
    this.#mailbox.on(meetingSignals.decide, (decision) => {
      if (this.#needsPerson()) record.decision = decision;
    });
    answerStatus('meeting', () => ({
      ...summaryOf(record),
      waitingFor: this.#waitingFor,
      needsPerson: this.#needsPerson(),
      usage: addUsage(record.usage, this.#asker.usage),
    }));
  }

  async hold(): Promise<void> {
    const record = this.#record;
    const present = await this.#gather();
    if (this.#isQuorum(present)) await this.#collectDrafts(present);
    const outcome = this.#isQuorum(record.drafts) ? await this.#discuss() : 'no_quorum';
    // The minutes come first, so that whoever is asked to decide can read them.
    if (outcome === 'escalated') record.minutes = await quick.writeMinutes({ ...record, outcome });
    record.outcome = outcome;
    if (outcome === 'escalated') await this.#askPerson();
  }

  async close(): Promise<MeetingResult> {
    const record = { ...this.#record, usage: addUsage(this.#record.usage, this.#asker.usage) };
    record.minutes = await quick.writeMinutes(record);
    const ending = `${record.outcome?.replace('_', ' ') ?? 'cancelled'} after ${count(record.rounds.length, 'round')}`;
    this.#say(record.minutes ? `${ending}; minutes in ${record.minutes}` : ending);
    showDetails(`Ended: ${ending}.`);
    await this.#mailbox.flush();
    return resultOf(record);
  }

  /** The barrier. The project signals `arrive` for each attendee as soon as its earlier work leaves it free. */
  async #gather(): Promise<Member[]> {
    const { attendees, context, absent, kind } = this.#record;
    const missing = () => attendees.map(({ agent }) => agent).filter((agent) => !this.#arrived.has(agent));
    const summons = attendees.map(({ agent }) => ({ agent, ticket: uuid4() }));
    await Promise.all(
      summons.map(({ agent, ticket }) =>
        this.#claims.send(ticket, {
          purpose: 'meeting',
          task: kind,
          agents: context.agents.filter(({ id }) => id === agent),
        }),
      ),
    );
    try {
      await condition(() => {
        this.#waitFor(`${list(missing())} to arrive`);
        return missing().length === 0;
      }, context.rules.arrival_deadline);
    } finally {
      for (const { agent, ticket } of summons) if (!this.#arrived.has(agent)) this.#claims.release(ticket);
    }

    absent.push(...missing().map((agent) => ({ agent, reason: 'did not arrive by the deadline' })));
    const present = attendees.filter(({ agent }) => this.#arrived.has(agent));
    const names = list(present.map(({ agent }) => agent)) || 'nobody';
    this.#say(`meeting of ${names}${absent.length > 0 ? `; did not arrive: ${list(missing())}` : ''}`);
    return present;
  }

  async #collectDrafts(present: Member[]): Promise<void> {
    const record = this.#record;
    const { replies, absent } = await this.#asker.askEach(present, {
      quorum: (absences) => quorumOf(record, record.context.rules, absences),
      ask: (member) =>
        onHostOf(record.context, member.agent, `${member.agent} drafts`).draft({
          brief: record,
          member,
          comments: record.comments,
        }),
      onWaiting: (agents) => this.#waitFor(`the draft of ${list(agents)}`),
      onReply: (agent, { proposal }) => this.#say(`${agent} proposes: ${headline(proposal, 100)}`),
      onAbsent: (agent, reason) => this.#say(`${agent} is absent: ${reason}`),
    });
    record.drafts = replies;
    record.absent.push(...absent);
  }

  async #discuss(): Promise<MeetingOutcome> {
    const record = this.#record;
    for (let number = 1; ; number++) {
      this.#waitFor(`round ${number} of at most ${record.context.rules.max_rounds}`);
      const round = await executeChild(consensusRoundWorkflow, {
        ...childOptions(
          workflowId.round(workflowInfo().workflowId, number),
          `Round ${number} of the ${record.kind} meeting`,
        ),
        args: [record],
      });
      recordRound(record, round);
      record.usage = addUsage(record.usage, round.usage);
      for (const { id, author, settledIn } of record.objections) {
        if (settledIn === number) this.#say(`round ${number}: objection ${id} of ${author} is settled`);
      }
      const outcome = judge(record, record.context.rules);
      if (outcome) return outcome;
    }
  }

  async #askPerson(): Promise<void> {
    const open = count(openObjections(this.#record).length, 'objection');
    this.#waitFor(`a person to decide, with ${open} open; see ${this.#record.minutes ?? 'the minutes'}`);
    this.#say(`waiting for a person to decide, with ${open} open`);
    await condition(() => !this.#needsPerson());
  }

  #needsPerson(): boolean {
    return this.#record.outcome === 'escalated' && this.#record.decision === null;
  }

  #isQuorum(present: readonly unknown[]): boolean {
    return present.length >= quorumOf(this.#record, this.#record.context.rules);
  }

  #waitFor(what: string): void {
    this.#waitingFor = what;
    showDetails(`Waiting for ${what}.`);
  }

  #say(text: string): void {
    note(this.#record.context.run, this.#record.kind, text);
  }
}
