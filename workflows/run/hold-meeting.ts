import { startChild } from '@temporalio/workflow';
import { idsOf, meetingId, workflowId } from '../../src/core/ids.js';
import { attendeesOf } from '../../src/core/meeting/attendees.js';
import type { MeetingDefinition } from '../../src/core/meeting/definitions.js';
import { openRecord, type MeetingBrief, type MeetingResult } from '../../src/core/meeting/record.js';
import { summaryOf } from '../../src/core/meeting/result.js';
import type { RunState } from '../../src/core/run/state.js';
import { currentStage } from '../../src/core/stages/progress.js';
import { headline, unique } from '../../src/core/text.js';
import { meetingWorkflow } from '../meeting.js';
import { localActivities } from '../support/activities.js';
import { childOptions } from '../support/children.js';
import { failWith, throwIfCancelled } from '../support/failures.js';
import type { RunController } from './controller.js';

/** Holds the meeting of the run's current stage. */
export async function holdMeeting(controller: RunController): Promise<MeetingResult> {
  const { state, context } = controller;
  const stage = currentStage(state);
  if (stage?.kind !== 'meeting') failWith('the run is not at a meeting');
  const brief = await briefFor(state, stage.meeting);
  const summary = summaryOf(openRecord(brief, Date.now()));
  const meeting = workflowId.meeting(context.project, context.run, brief.id);

  state.meetings.push(summary);
  controller.openMeeting = meeting;
  controller.waitFor(`the ${brief.name} meeting`);
  const options = childOptions(meeting, `The ${brief.name} meeting on: ${headline(state.title)}`);
  const result = await controller.timed('meetings', () =>
    controller.runChild((comments) => startChild(meetingWorkflow, { ...options, args: [{ brief, comments }] })),
  );
  controller.openMeeting = null;

  Object.assign(summary, result.summary);
  controller.addOverhead(result.usage);
  const { all = [], seen = 0 } = result.comments ?? {};
  // A comment that was sent to the meeting alone, and came too late for it, goes on to the next agents.
  state.comments.push(...all.slice(seen).filter(({ id }) => !idsOf(state.comments).includes(id)));
  state.heardAtMeetings?.push({ id: brief.id, heard: idsOf(all.slice(0, seen)) });
  // A comment that one meeting has answered does not block the next.
  for (const comment of state.comments) {
    if (!result.failure && result.commentsHeard.includes(comment.id)) comment.blocking = false;
  }
  throwIfCancelled();
  return result;
}

async function briefFor(state: RunState, definition: MeetingDefinition): Promise<MeetingBrief> {
  const { context, files, preferredAgent, agreed } = state;
  const { name, kind, title, agenda, guests, quorum, deadline } = definition;
  const commit = await localActivities.commitToRead(
    context,
    state.kind === 'question' ? state.source.commit : undefined,
  );
  // An id holds the time in whole seconds, and scripted agents can hold two meetings in one second.
  let at = Date.now();
  while (state.meetings.some(({ id }) => id === meetingId(name, at, context.run))) at += 1000;

  const rules = {
    ...context.rules,
    quorum: quorum ?? context.rules.quorum,
    arrival_deadline: deadline ?? context.rules.arrival_deadline,
  };
  // A stage's later reviews look at the tasks that the review before them added.
  const isLaterReview = kind === 'review' && state.reviewsLeft < context.limits.reviews;
  const reviewToFollow = isLaterReview ? (state.tasks.at(-1)?.meeting ?? null) : null;
  return {
    id: meetingId(name, at, context.run),
    ...{ name, kind, title, agenda, guests, commit, files, preferredAgent, agreed },
    context: { ...context, rules },
    rejectedPlan: kind === 'planning' ? state.rejectedPlan : undefined,
    attendees: attendeesOf(definition, state.team?.members ?? [], context),
    landed: state.tasks
      .filter(({ status }) => status === 'landed')
      .map(({ id, prompt, checks, meeting, progress: { commit, summary, verifier, findings = [] } }) => ({
        ...{ id, prompt, commit, summary, checks: unique([...context.checks, ...checks]) },
        findings: verifier === undefined ? null : findings.map(({ title, status }) => ({ title, status })),
        wasReviewed: reviewToFollow !== null && meeting !== reviewToFollow,
      })),
  };
}
