import { condition, workflowInfo } from '@temporalio/workflow';
import { amountOf } from '../../src/core/budget/budget.js';
import { idsOf } from '../../src/core/ids.js';
import type { MeetingResult } from '../../src/core/meeting/record.js';
import { projectSignals } from '../../src/core/messages/signals.js';
import { asPlanned } from '../../src/core/plan/schema.js';
import { needFor } from '../../src/core/run/needs.js';
import { usageOf, type RunState, type Stage } from '../../src/core/run/state.js';
import { isMeetingOf } from '../../src/core/stages/definitions.js';
import {
  addTasks,
  adoptPlan,
  currentStage,
  enterStage,
  finishStage,
  replacePlan,
} from '../../src/core/stages/progress.js';
import { count, headline, list, paragraphs } from '../../src/core/text.js';
import { quick } from '../support/activities.js';
import { stopWith } from '../support/failures.js';
import { tryChecks } from './baseline-checks.js';
import { chooseTeam, whyByRule } from './choose-team.js';
import type { Desk } from './controller.js';
import { holdMeeting } from './hold-meeting.js';
import { runTasks } from './run-tasks.js';

/** What a run does at each kind of stage. Each says what comes next. */
export const STAGES: Record<Exclude<Stage, 'ended'>, (desk: Desk) => Promise<Stage>> = {
  async queued(desk) {
    const { state, context } = desk;
    const { run, priority, limits } = context;
    const needsRoles = !state.team && (state.kind === 'request' || state.kind === 'question');
    desk.waitFor('its turn');
    await quick.startSharedWorkflows(context);
    await desk.mailbox.ask(desk.claims.project, projectSignals.request, {
      ...{ ticket: desk.ticket, workflow: workflowInfo().workflowId, run, priority, maxRuns: limits.runs },
      phase: needsRoles && !whyByRule(state) ? 'forming' : 'working',
      // A retry goes on from what the run has spent. Its tasks and agents start afresh.
      account: { budget: context.budget, spent: { run: amountOf(usageOf(state)) } },
    });
    // Whoever submitted it waits for this record, and so knows that the run has its place in the queue.
    await quick.saveRun(state);
    await condition(() => desk.admitted);

    state.status = 'running';
    if (state.kind !== 'question') await quick.takeInCommits(context.branch, state.source);
    await tryChecks(desk);
    return needsRoles ? 'roles' : enterStage(state, Date.now());
  },

  async roles(desk) {
    const team = (desk.state.team = await chooseTeam(desk));
    const roles = team.members.map(({ agent, role }) => `${agent} as ${role}`);
    desk.say(`roles${team.assignedBy === 'rule' ? ` by rule (${team.note ?? ''})` : ''}: ${list(roles, 10)}`);
    return enterStage(desk.state, Date.now());
  },

  async meeting(desk) {
    keepAgreement(desk.state, await holdMeeting(desk));
    return finish(desk);
  },

  async planning(desk) {
    const result = await holdMeeting(desk);
    keepAgreement(desk.state, result);
    const plan = adoptPlan(desk.state, result.tasks, result.summary.id);
    desk.say(`the plan has ${count(plan.length, 'task')}: ${list(idsOf(plan), 10)}`);
    return finish(desk);
  },

  async approval(desk) {
    const { state, context } = desk;
    const stage = currentStage(state);
    const question = stage?.kind === 'approval' ? stage.question : null;
    const pending = state.tasks.filter(({ status }) => status === 'pending');
    const plan = pending.map(asPlanned);
    const what = question === null ? 'the plan' : `"${headline(question)}"`;

    const { approved, from, reason, tasks } = await desk.askPerson(
      what,
      needFor({
        id: `${desk.ticket}/${state.passed.length}`,
        kind: 'approval',
        question: question ?? 'Shall this plan go ahead?',
        proposal: state.meetings.at(-1)?.proposal ?? null,
        plan,
        plan_file: plan.length > 0 ? await quick.writePlan(context.run, plan) : null,
      }),
    );
    if (!approved) {
      const overruled = pending[0]?.meeting;
      if (overruled) await quick.forgetDecision(context.run, overruled);
      stopWith(`${from} rejected ${what}${reason && `: ${reason}`}`);
    }
    if (tasks) replacePlan(state, tasks);
    if (reason) state.agreed = paragraphs(state.agreed, `${from} approved ${what}, and said: ${reason}`);
    state.notes.push(`${from} ${tasks ? 'edited and approved' : 'approved'} ${what}.`);
    return finish(desk);
  },

  async tasks(desk) {
    const { state } = desk;
    await runTasks(desk);
    if (state.tasks.some(({ status }) => status === 'pending')) return 'tasks';
    await noticeRemovals(state);
    const missing = state.tasks.filter(({ status }) => status !== 'landed').map(({ id }) => id);
    if (missing.length > 0) {
      stopWith(`${missing.length} of ${count(state.tasks.length, 'task')} did not land: ${list(missing)}`);
    }
    return state.reviewsLeft > 0 && isMeetingOf('review', currentStage(state)) ? 'review' : finish(desk);
  },

  async review(desk) {
    const { state } = desk;
    const stage = currentStage(state);
    const { failure, agreed, tasks, summary } = await holdMeeting(desk);
    if (failure && stage?.kind === 'meeting' && !stage.optional) stopWith(failure);
    if (failure) state.notes.push(`The work has landed, but ${failure}.`);
    const findings = addTasks(state, tasks, summary.id);
    if (findings.length === 0) return finish(desk);

    state.agreed = paragraphs(state.agreed, `The review then found:\n${agreed}`);
    if (--state.reviewsLeft === 0) {
      state.notes.push('The last fixes passed the checks but were not reviewed: limits.reviews was reached.');
    }
    desk.say(`the review adds ${count(findings.length, 'task')}: ${list(idsOf(findings), 10)}`);
    return 'tasks';
  },
};

/** A person may have reset the team branch meanwhile. That stands, and the run does not claim what is gone. */
async function noticeRemovals({ context, tasks }: RunState): Promise<void> {
  const gone = await quick.takenOff(
    context.branch,
    tasks.flatMap(({ status, progress }) => (status === 'landed' ? (progress.commit ?? []) : [])),
  );
  for (const task of tasks.filter(({ progress }) => gone.includes(progress.commit ?? ''))) {
    const { commit } = task.progress;
    task.status = 'failed';
    Object.assign(task.progress, {
      commit: null,
      ref: commit,
      error: `it landed, but somebody has since taken it off ${context.branch}`,
    });
  }
}

function finish(desk: Desk): Stage {
  const milestone = currentStage(desk.state)?.milestone;
  if (milestone) desk.say(`milestone: ${milestone}`);
  return finishStage(desk.state, Date.now());
}

function keepAgreement(state: RunState, { failure, agreed, summary }: MeetingResult): void {
  if (failure) stopWith(failure);
  state.agreed = state.agreed ? `${state.agreed}\n\nThe ${summary.name} meeting then agreed:\n${agreed}` : agreed;
}
