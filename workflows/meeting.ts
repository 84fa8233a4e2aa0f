import {
  CancellationScope,
  condition,
  executeChild,
  isCancellation,
  patched,
  workflowInfo,
} from '@temporalio/workflow';
import { addUsage } from '../src/core/budget/usage.js';
import { workflowId } from '../src/core/ids.js';
import {
  hasNothingToDiscuss,
  judge,
  openObjections,
  quorumOf,
  recordComment,
  recordRound,
} from '../src/core/meeting/consensus.js';
import {
  openRecord,
  transcriptOf,
  type Comment,
  type MeetingBrief,
  type MeetingOutcome,
  type MeetingRecord,
  type MeetingResult,
} from '../src/core/meeting/record.js';
import { positionsIn, proposedTasks, resultOf, summaryOf } from '../src/core/meeting/result.js';
import type { Member } from '../src/core/meeting/roles.js';
import { meetingSignals, projectSignals } from '../src/core/messages/signals.js';
import { needFor, type Need } from '../src/core/run/needs.js';
import { count, headline, list } from '../src/core/text.js';
import { consensusRoundWorkflow } from './consensus-round.js';
import { hostActivities, localActivities } from './support/activities.js';
import { Barrier } from './support/barrier.js';
import { childOptions } from './support/children.js';
import { requireDelivered, requireSigned } from './support/failures.js';
import { Messenger } from './support/messenger.js';
import { planToApprove } from './support/plan-to-approve.js';
import { Questioner } from './support/questioner.js';
import { SlotClient } from './support/slot-client.js';
import { exposeStatus, logStep, publishStatus, showDetails } from './support/status.js';

export interface MeetingInput {
  brief: MeetingBrief;
  /** The comments that people made before the meeting opened. */
  comments: Comment[];
}

/** A barrier, blind drafts, rounds until no objection is open, and minutes. */
export async function meetingWorkflow(input: MeetingInput): Promise<MeetingResult> {
  requireSigned(input, ({ brief: { id, context } }) => workflowId.meeting(context.project, context.run, id));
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
  readonly #messenger = new Messenger();
  readonly #slots: SlotClient;
  readonly #questioner: Questioner;
  readonly #barrier: Barrier;
  /** Null once the meeting has ended. */
  #waitingFor: string | null = 'its attendees';
  #need: Need | null = null;
  #briefed = false;
  /** How many of the record's comments were in the prompts of its latest turns. */
  #commentsSeen = 0;
  /** For the live view. The record gets the drafts only when all have arrived. */
  readonly #draftsSoFar: MeetingRecord['drafts'] = [];

  constructor({ brief, comments }: MeetingInput) {
    const record = (this.#record = openRecord(brief, Date.now()));
    this.#slots = new SlotClient(brief.context, this.#messenger);
    this.#questioner = new Questioner(brief.context, this.#slots, brief.name);
    this.#barrier = new Barrier(brief, this.#slots, this.#messenger);
    for (const comment of comments) recordComment(record, comment);

    this.#messenger.on(meetingSignals.comment, (comment) => this.#receiveComment(comment));
    this.#messenger.on(meetingSignals.briefed, (waiting) => {
      for (const comment of waiting) this.#receiveComment(comment);
      this.#briefed = true;
    });
    this.#messenger.on(meetingSignals.decide, (decision) => {
      if (this.#need?.kind === 'decision' && decision.need === this.#need.id) record.decision ??= decision;
    });
    exposeStatus('meeting', () => ({
      summary: summaryOf(record),
      run: brief.context.run,
      attendees: record.drafts.map(({ agent }) => agent),
      guests: brief.guests,
      expected: this.#barrier.expected,
      arrived: this.#barrier.arrived,
      waitingFor: this.#waitingFor,
      need: this.#need,
      usage: addUsage(record.usage, this.#questioner.usage),
      transcript: { ...transcriptOf(record), drafts: this.#draftsSoFar },
    }));
  }

  async hold(): Promise<void> {
    const record = this.#record;
    const present = await this.#waitForAttendees();
    if (this.#isQuorum(present)) await this.#collectDrafts(present);
    if (!this.#isQuorum(record.drafts)) record.outcome = 'no_quorum';
    else if (hasNothingToDiscuss(record, this.#commentsSeen) && patched('end-review-early')) {
      record.outcome = 'consensus';
    } else record.outcome = await this.#discuss();
    if (record.outcome === 'escalated') await this.#askPerson();
  }

  async close(): Promise<MeetingResult> {
    const { comments, usage, id } = this.#record;
    // A comment that arrives from now on is left for the next meeting.
    const record = { ...this.#record, comments: [...comments], usage: addUsage(usage, this.#questioner.usage) };
    this.#record.minutes = record.minutes = await localActivities.writeMinutes(record);
    const result = { ...resultOf(record), comments: { all: record.comments, seen: this.#commentsSeen } };
    void this.#messenger.send(this.#slots.projectWorkflow, projectSignals.closed, {
      id,
      heard: result.commentsHeard,
      minutes: record.minutes,
    });

    const ending =
      record.outcome === 'consensus' && record.rounds.length === 0
        ? 'no attendee found a fault'
        : `${record.outcome?.replace('_', ' ') ?? 'cancelled'} after ${count(record.rounds.length, 'round')}`;
    this.#log(record.minutes ? `${ending}; minutes in ${record.minutes}` : ending);
    this.#waitFor(null);
    await this.#messenger.flush();
    return result;
  }

  #receiveComment(comment: Comment): void {
    const { outcome, decision } = this.#record;
    if (outcome !== null && (outcome !== 'escalated' || decision)) return;
    recordComment(this.#record, comment);
    this.#barrier.admitGuest(comment.from);
    publishStatus();
  }

  async #waitForAttendees(): Promise<Member[]> {
    const { id, name, attendees, guests, context, absent } = this.#record;
    const opening = { workflow: workflowInfo().workflowId, id, name, run: context.run };
    const project = this.#slots.projectWorkflow;
    requireDelivered(await this.#messenger.send(project, projectSignals.opened, opening), project);
    await condition(() => this.#briefed);

    const missing = await this.#barrier.waitForArrivals((awaited) => {
      const needsPerson = awaited.every((each) => guests.includes(each));
      const question = `The ${name} meeting is ready to start.`;
      this.#waitFor(
        `${list(awaited)} to arrive`,
        needsPerson ? needFor({ id: `${id}/arrival`, kind: 'arrival', question, guests: awaited }) : null,
      );
    });
    this.#waitFor('its drafts');

    absent.push(...missing.map((agent) => ({ agent, reason: 'did not arrive by the deadline' })));
    const names = list(this.#barrier.arrived) || 'nobody';
    this.#log(`meeting of ${names}${missing.length > 0 ? `; did not arrive: ${list(missing)}` : ''}`);
    return attendees.filter(({ agent }) => !missing.includes(agent));
  }

  async #collectDrafts(present: Member[]): Promise<void> {
    const record = this.#record;
    this.#commentsSeen = record.comments.length;
    const { replies, absent } = await this.#questioner.askEach(present, {
      quorum: (absences) => quorumOf(record, record.context.rules, absences),
      ask: (member) =>
        hostActivities(record.context, member.agent, `${member.agent} drafts`).draft({
          brief: record,
          member,
          comments: record.comments,
        }),
      onWaiting: (agents) => this.#waitFor(`the draft of ${list(agents)}`),
      onReply: (draft) => {
        this.#draftsSoFar.push(draft);
        this.#log(`${draft.agent} proposes: ${headline(draft.proposal, 100)}`);
      },
      onAbsent: (agent, reason) => this.#log(`${agent} is absent: ${reason}`),
    });
    record.drafts = replies;
    record.absent.push(...absent);
  }

  async #discuss(): Promise<MeetingOutcome> {
    const record = this.#record;
    for (let number = 1; ; number++) {
      this.#waitFor(`round ${number} of at most ${record.context.rules.max_rounds}`);
      this.#commentsSeen = record.comments.length;
      const round = await executeChild(consensusRoundWorkflow, {
        ...childOptions(
          workflowId.round(workflowInfo().workflowId, number),
          `Round ${number} of the ${record.name} meeting`,
        ),
        args: [record],
      });
      recordRound(record, round);
      record.usage = addUsage(record.usage, round.usage);
      for (const { id, author, settledIn } of record.objections) {
        if (settledIn === number) this.#log(`round ${number}: objection ${id} of ${author} is settled`);
      }
      const outcome = judge(record, record.context.rules);
      if (outcome) return outcome;
    }
  }

  async #askPerson(): Promise<void> {
    const record = this.#record;
    // The minutes and the plan are written first, so that the person who decides can read them.
    record.minutes = await localActivities.writeMinutes(record);
    const plan = await planToApprove(record.context, proposedTasks(record));
    this.#waitFor(
      `a person to decide, with ${count(openObjections(record).length, 'objection')} open; see ${record.minutes ?? 'the minutes'}`,
      needFor({
        id: record.id,
        kind: 'decision',
        question: `The ${record.name} meeting could not agree. Shall its draft go ahead?`,
        proposal: summaryOf(record).proposal,
        positions: positionsIn(record),
        ...plan,
      }),
    );
    await condition(() => record.decision !== null);
    this.#waitFor('its minutes');
  }

  #isQuorum(present: readonly unknown[]): boolean {
    return present.length >= quorumOf(this.#record, this.#record.context.rules);
  }

  #waitFor(what: string | null, need: Need | null = null): void {
    if (Boolean(need) !== Boolean(this.#need)) {
      this.#slots.setPhase(need ? 'parked' : 'working');
      if (need) this.#log(`waiting for ${need.kind === 'arrival' ? 'a person: ' : ''}${what ?? ''}`);
    }
    this.#waitingFor = what;
    this.#need = need;
    showDetails(what ? `Waiting for ${what}.` : `Ended: ${this.#record.outcome ?? 'cancelled'}.`);
  }

  #log(text: string): void {
    logStep(this.#record.context.run, this.#record.name, text);
  }
}
