import { idsOf } from '../ids.js';
import type { PlanTask } from '../plan/schema.js';
import type { Position } from '../run/needs.js';
import { bullets, paragraphs } from '../text.js';
import { openObjections, weightOf } from './consensus.js';
import { producesTasks } from './definitions.js';
import type { MeetingRecord, MeetingResult, MeetingSummary } from './record.js';

export function summaryOf(meeting: MeetingRecord): MeetingSummary {
  const { id, name, kind, outcome, rounds, minutes, decision } = meeting;
  return {
    id,
    name,
    kind,
    outcome,
    rounds: rounds.length,
    minutes,
    proposal: rounds.at(-1)?.draft.proposal ?? null,
    dissent: positionsIn(meeting).filter(({ stance }) => stance === 'against'),
    decision: decision && { from: decision.from, approved: decision.approved, reason: decision.reason },
  };
}

/** Who is for and who is against the latest draft. */
export function positionsIn(meeting: MeetingRecord): Position[] {
  const supporters = (meeting.rounds.at(-1)?.reviews ?? []).filter(({ verdict }) => verdict !== 'object');
  return [
    ...supporters.map(({ agent, comment }): Position => ({
      who: agent,
      stance: 'for',
      weight: weightOf(meeting, agent),
      comment,
      evidence: '',
      would_settle: '',
    })),
    ...openObjections(meeting).map(({ author, weight, comment, evidence, wouldSettle }): Position => ({
      who: author,
      stance: 'against',
      weight,
      comment,
      evidence,
      would_settle: wouldSettle,
    })),
  ];
}

export function proposedTasks({ kind, decision, rounds }: MeetingRecord): PlanTask[] {
  return producesTasks(kind) ? (decision?.tasks ?? rounds.at(-1)?.draft.tasks ?? []) : [];
}

export function resultOf(meeting: MeetingRecord): MeetingResult {
  const failure = failureOf(meeting);
  return {
    summary: summaryOf(meeting),
    failure,
    agreed: whatWasAgreed(meeting),
    tasks: failure === null ? proposedTasks(meeting) : [],
    commentsHeard: failure === null || meeting.decision ? idsOf(meeting.comments) : [],
    rejected: rejectedDraft(meeting),
    usage: meeting.usage,
  };
}

function rejectedDraft(meeting: MeetingRecord): MeetingResult['rejected'] {
  if (meeting.decision?.approved !== false) return undefined;
  const { from, reason, replan } = meeting.decision;
  const tasks = meeting.kind === 'planning' ? proposedTasks(meeting) : [];
  return { from, reason, replan, proposal: summaryOf(meeting).proposal, tasks };
}

function failureOf({ name, outcome, decision, absent, rounds }: MeetingRecord): string | null {
  if (outcome === 'no_quorum') {
    const missing = [...absent, ...(rounds.at(-1)?.absent ?? [])].map(({ agent, reason }) => `${agent} (${reason})`);
    return `the ${name} meeting had no quorum; missing: ${missing.join('; ')}`;
  }
  if (outcome === null || (outcome === 'escalated' && !decision)) return `the ${name} meeting did not finish`;
  if (decision && !decision.approved) {
    return `${decision.from} rejected the ${name} meeting's draft${decision.reason && `: ${decision.reason}`}`;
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
