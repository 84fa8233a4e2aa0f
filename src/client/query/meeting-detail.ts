import { NotFoundError } from '../../core/errors.js';
import { idsOf, workflowId } from '../../core/ids.js';
import type { Round, Transcript } from '../../core/meeting/record.js';
import type { StatusOf } from '../../core/messages/status-query.js';
import { hasEnded } from '../../core/run/state.js';
import { unknownName } from '../../core/validation/suggest.js';
import type { Conversation } from '../../core/views/meeting-schemas.js';
import type { MeetingView, RunView } from '../../core/views/run-view.js';
import { temporalUrl, type ViewSources } from './view-sources.js';

/** The transcript of a meeting that has only just been called. */
const EMPTY_TRANSCRIPT: Transcript = {
  ...{ title: null, agenda: [], attendees: [], guests: [], openedAt: 0 },
  ...{ absent: [], drafts: [], rounds: [], objections: [], comments: [] },
};

/** `name` is a meeting's id, or a name, which selects the run's latest meeting with that name. */
export function meetingIn({ run, meetings }: RunView, name: string): MeetingView {
  const found = meetings.findLast((meeting) => meeting.id === name || meeting.name === name);
  if (!found) throw new NotFoundError(`Run ${run}: ${unknownName('meeting', name, idsOf(meetings))}`);
  return found;
}

export async function conversationOf(sources: ViewSources, run: RunView, name: string): Promise<Conversation> {
  const { project, statuses } = sources;
  const summary = meetingIn(run, name);
  const workflow = workflowId.meeting(project.state.project, run.run, summary.id);
  const status = !hasEnded(run) && summary === run.meetings.at(-1) && (await statuses.status('meeting', workflow));
  const live = status && status.waitingFor !== null ? status : undefined;
  const transcript = live?.transcript ?? project.records.transcript(run.run, summary.id) ?? EMPTY_TRANSCRIPT;
  const { title, agenda, drafts, rounds, objections, comments } = transcript;

  const number = rounds.length + 1;
  const round = live && (await statuses.status('round', workflowId.round(workflow, number)));
  const currentRound = round?.draft
    ? [{ number, draft: round.draft, reviews: round.reviews, chairFailure: null, absent: [] }]
    : [];
  return {
    ...(live?.summary ?? summary),
    ...{ run: run.run, title, agenda },
    is_open: live !== undefined,
    waiting_for: live ? run.waiting_for : null,
    needs: live?.need ?? null,
    attendance: attendanceOf(transcript, live),
    drafts: chronological(drafts),
    discussion: [...rounds, ...currentRound].map(viewOfRound),
    objections: objections.map(({ id, author, byPerson, comment, evidence, wouldSettle, raisedIn, settledIn }) => ({
      ...{ id, author, by_person: byPerson, comment, evidence },
      ...{ would_settle: wouldSettle, raised_in: raisedIn, settled_in: settledIn },
    })),
    comments: chronological(comments),
    temporal_url: temporalUrl(project, workflow),
  };
}

function attendanceOf(
  { attendees, guests, absent }: Transcript,
  live: StatusOf['meeting'] | undefined,
): Conversation['attendance'] {
  const expected = [
    ...attendees.map(({ agent, role }) => ({ who: agent, role })),
    ...guests.map((who) => ({ who, role: null })),
  ];
  return expected.map(({ who, role }) => {
    const reason = absent.find(({ agent }) => agent === who)?.reason ?? null;
    const status = reason !== null ? 'absent' : !live || live.arrived.includes(who) ? 'arrived' : 'awaited';
    return { who, role, status, reason };
  });
}

function viewOfRound(round: Omit<Round, 'considered' | 'usage'>): Conversation['discussion'][number] {
  const { proposal, tasks, answers } = round.draft;
  return {
    number: round.number,
    draft: { proposal, tasks, answers },
    chair_failure: round.chairFailure,
    reviews: chronological(round.reviews),
    absent: round.absent.map(({ agent, reason }) => ({ agent, reason })),
  };
}

/** Sorts the items by time, and converts each time to an ISO string. */
function chronological<T extends { at: number }>(items: readonly T[]): (Omit<T, 'at'> & { at: string })[] {
  return items.toSorted((a, b) => a.at - b.at).map((item) => ({ ...item, at: new Date(item.at).toISOString() }));
}
