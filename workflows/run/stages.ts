import { workflowInfo } from '@temporalio/workflow';
import { amountOf } from '../../src/core/budget/budget.js';
import { idsOf, ONLY_TASK, taskLabel } from '../../src/core/ids.js';
import type { MeetingResult, RejectedPlan } from '../../src/core/meeting/record.js';
import { projectSignals } from '../../src/core/messages/signals.js';
import { toPlanTask } from '../../src/core/plan/schema.js';
import { setAsideError } from '../../src/core/run/delivery.js';
import { needFor } from '../../src/core/run/needs.js';
import { keepAsComment } from '../../src/core/run/comments.js';
import { planAgain, recordRejection } from '../../src/core/run/replan.js';
import { usageOf, type RunState, type Stage } from '../../src/core/run/state.js';
import type { RunRequest } from '../../src/core/scheduling/project-table.js';
import { totalSlots } from '../../src/core/settings/settings.js';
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
import { localActivities } from '../support/activities.js';
import { failWith } from '../support/failures.js';
import { requestGrant, waitForGrant } from '../support/grants.js';
import { planToApprove } from '../support/plan-to-approve.js';
import type { BaselineChecks } from './baseline-checks.js';
import { chooseTeam, reasonToSkipModel } from './choose-team.js';
import type { RunController } from './controller.js';
import { holdMeeting } from './hold-meeting.js';
import { runTasks } from './run-tasks.js';

/** What a run does at each kind of stage. Each function returns the next stage. */
export const STAGES: Record<
  Exclude<Stage, 'ended'>,
  (controller: RunController, baseline: BaselineChecks) => Promise<Stage>
> = {
  async queued(controller, baseline) {
    const { state, context } = controller;
    const { run, priority, limits } = context;
    const needsRoles = !state.team && (state.kind === 'request' || state.kind === 'question');
    controller.waitFor('its turn');
    await localActivities.startSharedWorkflows(context);
    const body: RunRequest = {
      ...{ ticket: controller.ticket, workflow: workflowInfo().workflowId, run, priority, maxRuns: limits.runs },
      phase: needsRoles && !reasonToSkipModel(state) ? 'forming' : 'working',
      isParallel: context.leases === 'optimistic' && state.files.length === 0 && totalSlots(context.agents) > 1,
      // A retry keeps what the run has spent. The totals of its tasks and agents start at zero.
      account: { budget: context.budget, spent: { run: amountOf(usageOf(state)) } },
    };
    const admission = { to: controller.slots.projectWorkflow, signal: projectSignals.request, body };
    await requestGrant(controller.messenger, admission);
    // The command that submitted the run waits for this record, and then knows that the run is in the queue.
    await localActivities.saveRun(state);
    await controller.timed('queue_wait', () =>
      waitForGrant(controller.messenger, admission, () => controller.admitted || undefined),
    );

    state.status = 'running';
    if (state.mustPlanAgain) planAgain(state);
    if (state.kind !== 'question') {
      state.notes.push(...((await localActivities.takeInCommits(context.branch, state.source)) ?? []));
    }
    await baseline.start();
    return needsRoles ? 'roles' : enterStage(state, Date.now());
  },

  async roles(controller) {
    const team = (controller.state.team = await controller.timed('meetings', () => chooseTeam(controller)));
    const roles = team.members.map(({ agent, role }) => `${agent} as ${role}`);
    controller.log(`roles${team.assignedBy === 'rule' ? ` by rule (${team.note ?? ''})` : ''}: ${list(roles, 10)}`);
    return enterStage(controller.state, Date.now());
  },

  async meeting(controller) {
    keepAgreement(controller.state, await holdMeeting(controller));
    return finish(controller);
  },

  async planning(controller) {
    const result = await holdMeeting(controller);
    if (result.rejected?.replan) return sendPlanBack(controller, result.rejected);
    controller.state.agreedBeforePlan = controller.state.agreed;
    keepAgreement(controller.state, result);
    const plan = adoptPlan(controller.state, result.tasks, result.summary.id);
    controller.log(`the plan has ${count(plan.length, 'task')}: ${list(idsOf(plan).map(taskLabel), 10)}`);
    return finish(controller);
  },

  async approval(controller) {
    const { state, context } = controller;
    const stage = currentStage(state);
    const question = stage?.kind === 'approval' ? stage.question : null;
    const pending = state.tasks.filter(({ status }) => status === 'pending');
    const plan = pending.map(toPlanTask);
    const what = question === null ? 'the plan' : `"${headline(question)}"`;

    const proposal = state.meetings.at(-1)?.proposal ?? null;
    const { approved, from, reason, tasks, replan } = await controller.askPerson(
      what,
      needFor({
        id: `${controller.ticket}/${state.passed.length}`,
        kind: 'approval',
        question: question ?? 'Shall this plan go ahead?',
        proposal,
        ...(await planToApprove(context, plan)),
      }),
    );
    if (!approved) {
      const overruled = pending[0]?.meeting;
      if (overruled) await localActivities.forgetDecision(context.run, overruled);
      if (replan) return sendPlanBack(controller, { from, reason, proposal, tasks: plan });
      recordRejection(state, { from, reason, proposal, tasks: plan }, Date.now());
      failWith(`${from} rejected ${what}${reason && `: ${reason}`}`);
    }
    if (tasks) replacePlan(state, tasks);
    if (reason) state.agreed = paragraphs(state.agreed, `${from} approved ${what}, and said: ${reason}`);
    // With no task to come, only a comment can show whether an agent ever saw the reason.
    if (plan.length === 0) keepAsComment(state, { from, reason }, Date.now());
    state.notes.push(`${from} ${tasks ? 'edited and approved' : 'approved'} ${what}.`);
    return finish(controller);
  },

  async tasks(controller, baseline) {
    const { state } = controller;
    await baseline.settleDuring(() => runTasks(controller, baseline));
    if (state.tasks.some(({ status }) => status === 'pending')) return 'tasks';
    await failRemovedTasks(state);
    const missing = state.tasks.filter(({ status }) => status !== 'landed').map(({ id }) => id);
    if (state.tasks.length === 1 && missing[0] === ONLY_TASK) failWith('the task did not land');
    if (missing.length > 0) {
      failWith(`${missing.length} of ${count(state.tasks.length, 'task')} did not land: ${list(missing)}`);
    }
    return state.reviewsLeft > 0 && isMeetingOf('review', currentStage(state)) ? 'review' : finish(controller);
  },

  async review(controller) {
    const { state } = controller;
    const stage = currentStage(state);
    const { failure, agreed, tasks, summary } = await holdMeeting(controller);
    if (failure && stage?.kind === 'meeting' && !stage.optional) failWith(failure);
    if (failure) state.notes.push(`The work has landed, but ${failure}.`);
    const findings = addTasks(state, tasks, summary.id);
    if (findings.length === 0) return finish(controller);

    state.agreed = paragraphs(state.agreed, `The review then found:\n${agreed}`);
    if (--state.reviewsLeft === 0 && !state.context.verify) {
      state.notes.push('The last fixes passed the checks but were not reviewed: limits.reviews was reached.');
    }
    controller.log(`the review adds ${count(findings.length, 'task')}: ${list(idsOf(findings), 10)}`);
    return 'tasks';
  },
};

/** During the run, a person may have reset the team branch, or a task may have been set aside. It then counts as failed. */
async function failRemovedTasks({ context, tasks }: RunState): Promise<void> {
  const { run, pass, branch } = context;
  const landed = tasks.filter(({ status }) => status === 'landed');
  const commits = landed.flatMap(({ progress }) => progress.commit ?? []);
  const gone = await localActivities.takenOff(branch, commits, { run, pass, tasks: idsOf(landed) });
  for (const task of landed) {
    const { commit } = task.progress;
    const setAside = gone.filter((each) => typeof each !== 'string').find((each) => each.task === task.id);
    if (!setAside && !gone.includes(commit ?? '')) continue;
    task.status = 'failed';
    Object.assign(task.progress, {
      commit: null,
      ref: setAside?.ref ?? commit,
      error: setAside ? setAsideError(branch) : `it landed, but somebody has since taken it off ${branch}`,
    });
  }
}

function sendPlanBack(controller: RunController, rejected: RejectedPlan): Stage {
  const { state } = controller;
  controller.log(`${rejected.from} sends the plan back: ${headline(rejected.reason, 100)}`);
  recordRejection(state, rejected, Date.now());
  planAgain(state);
  return enterStage(state, Date.now());
}

function finish(controller: RunController): Stage {
  const milestone = currentStage(controller.state)?.milestone;
  if (milestone) controller.log(`milestone: ${milestone}`);
  return finishStage(controller.state, Date.now());
}

function keepAgreement(state: RunState, { failure, agreed, summary, rejected }: MeetingResult): void {
  if (rejected) recordRejection(state, rejected, Date.now());
  if (failure) failWith(failure);
  state.agreed = state.agreed ? `${state.agreed}\n\nThe ${summary.name} meeting then agreed:\n${agreed}` : agreed;
}
