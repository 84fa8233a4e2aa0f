import { condition, workflowInfo } from '@temporalio/workflow';
import { amountOf } from '../../src/core/budget.js';
import { idsOf } from '../../src/core/ids.js';
import { projectSignals } from '../../src/core/messages.js';
import { findingsAsTasks } from '../../src/core/plan/findings.js';
import { planTask, type PlanTask } from '../../src/core/plan/schema.js';
import { membersOf, teamByRule, type Team } from '../../src/core/roles.js';
import { orderedTask, pendingTask, usageOf, type RunState, type Stage } from '../../src/core/run.js';
import { count, list, paragraphs } from '../../src/core/text.js';
import { onCoordinator, quick } from '../support/activities.js';
import { Asker } from '../support/ask.js';
import { stopWith } from '../support/failures.js';
import { until } from '../support/until.js';
import type { Desk } from './desk.js';
import { holdMeeting } from './hold-meeting.js';
import { runTasks } from './run-tasks.js';

export const STAGES: Record<Exclude<Stage, 'ended'>, (desk: Desk) => Promise<Stage>> = {
  async queued(desk) {
    const { state, context } = desk;
    desk.waitFor('its turn');
    await quick.saveRun(state);
    await quick.startSharedWorkflows(context);
    const { run, priority, limits } = context;
    const request = { ticket: desk.ticket, workflow: workflowInfo().workflowId, run, priority, maxRuns: limits.runs };
    // A retry goes on from what the run has spent. Its tasks and agents start afresh.
    const account = { budget: context.budget, spent: { run: amountOf(usageOf(state)) } };
    await desk.mailbox.deliver(desk.claims.project, projectSignals.request, { ...request, account });
    await condition(() => desk.admitted);

    state.status = 'running';
    if (state.kind === 'question') return 'meeting';
    await quick.takeInCommits(context.branch, state.source);
    return state.tasks.length > 0 ? 'approval' : 'roles';
  },

  async roles(desk) {
    const team = (desk.state.team = await chooseTeam(desk));
    const roles = team.members.map(({ agent, role }) => `${agent} as ${role}`);
    desk.say(`roles${team.assignedBy === 'rule' ? ` by rule (${team.note ?? ''})` : ''}: ${list(roles, 10)}`);
    if (team.meeting) return 'planning';
    desk.state.tasks = [orderedTask(wholeRequest(desk.state))];
    return 'approval';
  },

  async planning(desk) {
    const { state } = desk;
    const { failure, agreed, tasks } = await holdMeeting(desk, 'planning');
    if (failure) stopWith(failure);
    state.agreed = agreed;
    state.tasks = (tasks.length > 0 ? tasks : [wholeRequest(state)]).map(pendingTask);
    state.reviewsLeft = desk.context.limits.reviews;
    desk.say(`the plan has ${count(state.tasks.length, 'task')}: ${list(idsOf(state.tasks), 10)}`);
    return 'approval';
  },

  async approval(desk) {
    const { state } = desk;
    if (!state.approvePlan) return 'tasks';
    state.status = 'waiting';
    desk.waitFor('a person to approve the plan');
    desk.say('waiting for a person to approve the plan');
    const { approved, from, reason } = await until(() => desk.planDecision);
    if (!approved) stopWith(`${from} rejected the plan${reason && `: ${reason}`}`);
    Object.assign(state, { status: 'running', approvePlan: false } satisfies Partial<RunState>);
    return 'tasks';
  },

  async tasks(desk) {
    const { state } = desk;
    await runTasks(desk);
    if (state.tasks.some(({ status }) => status === 'pending')) return 'tasks';
    const missing = state.tasks.filter(({ status }) => status !== 'landed').map(({ id }) => id);
    if (missing.length > 0) {
      stopWith(`${missing.length} of ${count(state.tasks.length, 'task')} did not land: ${list(missing)}`);
    }
    return state.reviewsLeft > 0 ? 'review' : 'ended';
  },

  async review(desk) {
    const { state } = desk;
    const { failure, agreed, tasks } = await holdMeeting(desk, 'review');
    if (failure) state.notes.push(`The work has landed, but ${failure}.`);
    const findings = findingsAsTasks(tasks, state.tasks);
    if (findings.length === 0) return 'ended';
    state.agreed = paragraphs(state.agreed, `The review then found:\n${agreed}`);
    state.tasks.push(...findings.map(pendingTask));
    if (--state.reviewsLeft === 0) {
      state.notes.push('The last fixes passed the checks but were not reviewed: limits.reviews was reached.');
    }
    desk.say(`the review adds ${count(findings.length, 'task')}: ${list(idsOf(findings), 10)}`);
    return 'tasks';
  },

  async meeting(desk) {
    desk.state.team = teamByRule(desk.context.agents, desk.context.rules.roles, 'every agent attends');
    const { failure } = await holdMeeting(desk, 'question');
    if (failure) stopWith(failure);
    return 'ended';
  },
};

async function chooseTeam(desk: Desk): Promise<Team> {
  const { state, context } = desk;
  const { roles } = context.rules;
  const named = context.agents.filter(({ id }) => id === state.agent);
  if (named.length > 0) return teamByRule(named, roles, 'the request names its agent');
  if (context.priority === 'urgent') {
    return { ...teamByRule(context.agents, roles, 'the request is urgent'), meeting: false };
  }

  desk.waitFor('roles to be assigned');
  const answer = await new Asker(context, desk.claims, 'run').askModel(async () => {
    const given = await onCoordinator('Assign roles').assignRoles(context, state.files);
    desk.spend(given.usage);
    return given;
  });
  if (!answer.reply) return teamByRule(context.agents, roles, `no model gave a usable answer: ${answer.reason}`);
  return {
    members: membersOf(answer.reply.assignments, roles),
    meeting: answer.reply.meeting,
    assignedBy: 'model',
    note: null,
  };
}

function wholeRequest({ context, files, agent }: RunState): PlanTask {
  return planTask({ id: 'main', prompt: context.request, files, agent });
}
