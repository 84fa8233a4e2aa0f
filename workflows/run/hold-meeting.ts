import { executeChild } from '@temporalio/workflow';
import { meetingId, workflowId } from '../../src/core/ids.js';
import type { Brief, MeetingKind, MeetingResult, MeetingSummary } from '../../src/core/meeting/record.js';
import { headline } from '../../src/core/text.js';
import { meetingWorkflow } from '../meeting.js';
import { quick } from '../support/activities.js';
import { childOptions } from '../support/children.js';
import { throwIfCancelled } from '../support/failures.js';
import type { Desk } from './desk.js';

export async function holdMeeting(desk: Desk, kind: MeetingKind): Promise<MeetingResult> {
  const { state, context } = desk;
  const brief = await briefFor(desk, kind);
  const summary: MeetingSummary = { id: brief.id, kind, outcome: null, rounds: 0, minutes: null, proposal: null };
  const meeting = workflowId.meeting(context.project, context.run, brief.id);
  const comments = state.comments.map((comment) => ({ ...comment }));

  state.meetings.push(summary);
  desk.openMeeting = meeting;
  desk.waitFor(`the ${kind} meeting`);
  const result = await executeChild(meetingWorkflow, {
    ...childOptions(meeting, `The ${kind} meeting on: ${headline(state.title)}`),
    args: [{ brief, comments }],
  });
  desk.openMeeting = null;

  const { outcome, rounds, minutes, proposal } = result;
  Object.assign(summary, { outcome, rounds, minutes, proposal });
  desk.spend(result.usage);
  // A comment that one meeting has answered does not block the next.
  for (const comment of state.comments.slice(0, result.failure ? 0 : result.commentsHeard)) comment.blocking = false;
  throwIfCancelled();
  return result;
}

async function briefFor({ state, context }: Desk, kind: MeetingKind): Promise<Brief> {
  const commit = kind === 'question' ? state.source.commit : await quick.tipOf(context.branch);
  // Ids have seconds only, and scripted agents can hold two meetings in one.
  let at = Date.now();
  while (state.meetings.some(({ id }) => id === meetingId(kind, at, context.run))) at += 1000;
  return {
    id: meetingId(kind, at, context.run),
    kind,
    context,
    attendees: state.team?.members ?? [],
    commit,
    agreed: state.agreed,
    landed: state.tasks.map(({ id, prompt, progress }) => ({
      id,
      prompt,
      commit: progress.commit,
      summary: progress.summary,
    })),
  };
}
