import { bullets, paragraphs } from '../text.js';
import { openObjections } from './consensus.js';
import type { MeetingRecord, MeetingResult, MeetingSummary } from './record.js';

export function summaryOf({ id, kind, outcome, rounds, minutes }: MeetingRecord): MeetingSummary {
  return { id, kind, outcome, rounds: rounds.length, minutes, proposal: rounds.at(-1)?.draft.proposal ?? null };
}

export function resultOf(meeting: MeetingRecord): MeetingResult {
  const failure = failureOf(meeting);
  const tasks = failure === null ? (meeting.rounds.at(-1)?.draft.tasks ?? []) : [];
  const { comments, usage } = meeting;
  return {
    ...summaryOf(meeting),
    failure,
    agreed: whatWasAgreed(meeting),
    tasks,
    commentsHeard: comments.length,
    usage,
  };
}

function failureOf({ kind, outcome, decision, absent, rounds }: MeetingRecord): string | null {
  if (outcome === 'no_quorum') {
    const missing = [...absent, ...(rounds.at(-1)?.absent ?? [])].map(({ agent, reason }) => `${agent} (${reason})`);
    return `the ${kind} meeting had no quorum; missing: ${missing.join('; ')}`;
  }
  if (outcome === null || (outcome === 'escalated' && !decision)) return `the ${kind} meeting did not finish`;
  if (decision && !decision.approved) {
    return `${decision.from} rejected the ${kind} meeting's draft${decision.reason && `: ${decision.reason}`}`;
  }
  return null;
}

function whatWasAgreed(meeting: MeetingRecord): string {
  const last = meeting.rounds.at(-1);
  const amendments = (last?.reviews ?? []).filter(({ verdict }) => verdict === 'amend').map(({ comment }) => comment);
  const dissent = openObjections(meeting).map(({ comment, evidence }) =>
    [comment, evidence].filter(Boolean).join(' Evidence: '),
  );
  return paragraphs(
    last?.draft.proposal,
    amendments.length > 0 && `Amendments offered in the last round:\n${bullets(amendments)}`,
    dissent.length > 0 && `Objections that were not settled:\n${bullets(dissent)}`,
    meeting.decision?.reason && `A person decided: ${meeting.decision.reason}`,
  );
}
