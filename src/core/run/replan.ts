// A person has sent a plan back. The run plans again at once after `revise`, and in its next pass after `reject`.
import { meetingNamed } from '../meeting/definitions.js';
import type { RejectedPlan } from '../meeting/record.js';
import { teamByRule } from '../meeting/roles.js';
import { isMeetingOf } from '../stages/definitions.js';
import { keepAsComment } from './comments.js';
import type { RunState } from './state.js';

/** The reason also becomes a comment, so that the tasks of the next plan get it too. */
export function recordRejection(run: RunState, rejected: RejectedPlan, now: number): void {
  keepAsComment(run, rejected, now);
  if (rejected.reason !== '' && rejected.tasks.length > 0) {
    Object.assign(run, { rejectedPlan: rejected, mustPlanAgain: true });
  }
}

/** Makes a planning meeting the current stage, even if the first plan came from a file or needed no meeting. */
export function planAgain(run: RunState): void {
  const { stages, passed, context } = run;
  const isPlanning = (stage: (typeof stages)[number] | undefined) => isMeetingOf('planning', stage);
  if (!isPlanning(stages[passed.length])) {
    const earlier = stages.slice(0, passed.length).findLast(isPlanning);
    const meeting = earlier?.kind === 'meeting' ? earlier.meeting : meetingNamed('planning', { meetings: {} });
    const stage = { name: meeting.name, milestone: null, kind: 'meeting' as const, meeting, optional: false };
    run.stages = stages.toSpliced(passed.length, 0, stage);
    run.agreed = run.agreedBeforePlan ?? null;
  }
  run.tasks = run.tasks.filter(({ status }) => status === 'landed');
  run.team ??= teamByRule(context.agents, context.rules.roles, 'the first plan came from a file');
  Object.assign(run, { planned: false, stageBegun: false, mustPlanAgain: false } satisfies Partial<RunState>);
}
