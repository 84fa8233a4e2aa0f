// Consensus is not a vote: it is reached when no objection is open. An agent's objection stays open until that agent
// accepts a draft. A person's objection is settled by a round in which the chair has considered it.
import type { Absence, Comment, MeetingOutcome, MeetingRecord, Objection, Round } from './record.js';
import type { Rules } from './rules.js';

/** People's objections come first, and the others are sorted by the weight of the author's role. */
export function openObjections({ objections }: Pick<MeetingRecord, 'objections'>): Objection[] {
  return objections
    .filter((objection) => objection.settledIn === null)
    .sort((a, b) => Number(b.byPerson) - Number(a.byPerson) || b.weight - a.weight);
}

/** How many attendees the meeting needs. `absences` are the current absences, in addition to `absent`. */
export function quorumOf(
  { attendees, guests, absent }: Pick<MeetingRecord, 'attendees' | 'guests' | 'absent'>,
  rules: Pick<Rules, 'quorum'>,
  absences: readonly Absence[] = [],
): number {
  const expected = attendees.length - [...absent, ...absences].filter(({ excused }) => excused).length;
  if (rules.quorum === null) return Math.floor(expected / 2) + 1;
  const guestsPresent = guests.filter((guest) => !absent.some(({ agent }) => agent === guest)).length;
  return Math.max(1, Math.min(attendees.length + guests.length, rules.quorum) - guestsPresent);
}

export function recordComment(meeting: MeetingRecord, comment: Comment): void {
  if (meeting.comments.some(({ id }) => id === comment.id)) return;
  const round = meeting.rounds.length;
  meeting.comments.push({ ...comment, round });
  if (!comment.blocking) return;
  const stated = { comment: comment.content, evidence: '', wouldSettle: '' };
  raiseObjection(meeting, { author: comment.from, byPerson: true, weight: 0, ...stated, raisedIn: round });
}

export function recordRound(meeting: MeetingRecord, round: Round): void {
  meeting.rounds.push(round);
  const open = openObjections(meeting);
  for (const objection of open) {
    const wasAnswered = round.chairFailure === null && round.considered.includes(objection.id);
    if (objection.byPerson && wasAnswered) objection.settledIn = round.number;
  }
  for (const { agent, verdict, comment, evidence, would_settle } of round.reviews) {
    const own = open.find((objection) => !objection.byPerson && objection.author === agent);
    const stated = { comment, evidence, wouldSettle: would_settle };
    if (verdict !== 'object') {
      if (own) own.settledIn = round.number;
    } else if (own) {
      Object.assign(own, stated);
    } else {
      raiseObjection(meeting, {
        author: agent,
        byPerson: false,
        weight: weightOf(meeting, agent),
        ...stated,
        raisedIn: round.number,
      });
    }
  }
}

/** A review ends after its drafts if none has a finding, no person objects, and the attendees have read every comment. */
export function hasNothingToDiscuss(meeting: MeetingRecord, commentsRead: number): boolean {
  const { kind, drafts, comments } = meeting;
  const hasFinding = drafts.some(({ tasks }) => tasks.length > 0);
  return kind === 'review' && !hasFinding && openObjections(meeting).length === 0 && comments.length === commentsRead;
}

/** The outcome after the latest round, or null if another round is due. */
export function judge(
  meeting: MeetingRecord,
  rules: Pick<Rules, 'quorum' | 'max_rounds' | 'at_limit'>,
): MeetingOutcome | null {
  const round = meeting.rounds.at(-1);
  if (!round) return null;
  if (round.reviews.length < quorumOf(meeting, rules, round.absent)) return 'no_quorum';
  const open = openObjections(meeting);
  if (open.length === 0) return 'consensus';
  if (round.number < rules.max_rounds) return null;
  if (rules.at_limit === 'ask' || open.some((objection) => objection.byPerson)) return 'escalated';
  const { support, dissent } = weigh(meeting);
  return rules.at_limit === 'dissent' || support > dissent ? 'dissent' : 'escalated';
}

/**
 * The weight for and against the latest draft. An absent attendee never counts in favour, but its objection remains.
 */
export function weigh(meeting: MeetingRecord): { support: number; dissent: number } {
  const sum = (weights: number[]) => Math.round(weights.reduce((total, each) => total + each, 0) * 1000) / 1000;
  const supporters = meeting.rounds.at(-1)?.reviews.filter(({ verdict }) => verdict !== 'object') ?? [];
  return {
    support: sum(supporters.map(({ agent }) => weightOf(meeting, agent))),
    dissent: sum(openObjections(meeting).map(({ weight }) => weight)),
  };
}

export function weightOf({ attendees }: Pick<MeetingRecord, 'attendees'>, agent: string): number {
  return attendees.find((member) => member.agent === agent)?.weight ?? 0;
}

function raiseObjection(meeting: MeetingRecord, objection: Omit<Objection, 'id' | 'settledIn'>): void {
  meeting.objections.push({ ...objection, id: `O${meeting.objections.length + 1}`, settledIn: null });
}
