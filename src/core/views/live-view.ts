// A run's status is assembled from the workflows that own each part, so they need not send updates to the run.
import { addUsage, type Usage } from '../budget/usage.js';
import { ONLY_TASK, workflowId } from '../ids.js';
import type { StatusOf, Waits } from '../messages/status-query.js';
import { withListener } from '../run/comments.js';
import type { RunContext } from '../run/context.js';
import { needFor } from '../run/needs.js';
import { PERSON } from '../run/time-spent.js';
import { list, unique } from '../text.js';
import { withReport, type RunView, type TaskView } from './run-view.js';

export interface StatusSource {
  /** Resolves to undefined unless the workflow is running. */
  status<Kind extends keyof StatusOf>(kind: Kind, id: string): Promise<StatusOf[Kind] | undefined>;
}

/** Extends the run workflow's own status with the status of its tasks, its open meeting and the project. */
export async function withLiveDetail(run: RunView, source: StatusSource, context: RunContext): Promise<RunView> {
  const projectId = workflowId.project(context.project);
  const projectStatus = source.status('project', projectId);
  const shared = new Map<string, Promise<Waits | undefined>>([[projectId, projectStatus]]);
  const reasonFor = async (waiter: string, on: string) => {
    if (!shared.has(on)) shared.set(on, source.status('landing', on));
    return (await shared.get(on))?.waits.find(({ workflow }) => workflow === waiter)?.reason;
  };
  const spentByTasks: Usage[] = [];
  let { comments } = run;
  const withTaskDetail = async (task: TaskView): Promise<TaskView> => {
    if (task.status !== 'running') return task;
    const id = workflowId.task(context, task.id);
    // The task is asked second, so that a wait for the budget is never shown without the cost that caused it.
    await projectStatus;
    const report = await source.status('task', id);
    // The task's workflow is about to start, or has just ended.
    if (!report) return { ...task, status: 'waiting', waiting_for: 'the run to catch up' };
    spentByTasks.push(report.progress.usage);
    comments = withListener(comments, task.id, report.progress.heard ?? []);
    const { waitingOn } = report;
    const reason = waitingOn === null || waitingOn === PERSON ? undefined : await reasonFor(id, waitingOn);
    return withReport(task, { ...report, waitingFor: reason ?? report.waitingFor });
  };
  const [tasks, meeting, project] = await Promise.all([
    Promise.all(run.tasks.map(withTaskDetail)),
    openMeetingStatus(run, source, context.project),
    projectStatus,
  ]);

  const view = {
    ...run,
    tasks,
    comments,
    usage: addUsage(run.usage, ...spentByTasks, ...(meeting ? [meeting.usage] : [])),
  };
  const active = tasks.filter(({ status }) => status === 'waiting' || status === 'running' || status === 'landing');
  if (active.length > 0) view.waiting_for = list(active.map(describeActive), 3);
  if (meeting) {
    view.meetings = [...run.meetings.slice(0, -1), meeting.summary];
    view.waiting_for = meeting.waitingFor ?? run.waiting_for;
    if (meeting.need) Object.assign(view, { status: 'waiting', needs: meeting.need } satisfies Partial<RunView>);
  }
  const started = run.tasks.filter(({ status }) => status === 'running').map(({ id }) => workflowId.task(context, id));
  return project ? withProjectWaits(project, view, workflowId.run(context.project, run.run), started) : view;
}

function withProjectWaits(
  project: StatusOf['project'],
  run: RunView,
  runWorkflow: string,
  tasks: readonly string[],
): RunView {
  const waits = project.waits.filter(
    ({ workflow }) => workflow === runWorkflow || workflow.startsWith(`${runWorkflow}/`),
  );
  const overBudget = waits.filter(({ limits = [] }) => limits.length > 0);
  // The project workflow has the best explanation for a queued run, and for a role or meeting call that waits.
  const projectWait = waits.find(({ purpose }) => purpose === 'call' || run.status === 'queued');
  const reached = unique(overBudget.flatMap(({ limits = [] }) => limits));
  const view = { ...run, waiting_for: projectWait?.reason ?? run.waiting_for, budget_reached: reached };

  if (project.runs.paused.includes(run.run)) {
    return { ...view, status: 'paused', waiting_for: `a person to run \`swarm resume ${run.run}\`` };
  }
  const [first] = overBudget;
  if (!first || !tasks.every((task) => overBudget.some(({ workflow }) => `${workflow}/`.startsWith(`${task}/`)))) {
    return view;
  }
  const id = `budget ${JSON.stringify(run.budget)}`;
  return {
    ...view,
    status: 'waiting',
    waiting_for: first.reason,
    needs: needFor({ id, kind: 'budget', question: 'Raise the budget?' }),
  };
}

function describeActive({ id, agent, waiting_for }: TaskView): string {
  if (id === ONLY_TASK && waiting_for) return waiting_for;
  return `${id === ONLY_TASK ? 'the task' : id} (${waiting_for ?? `${agent ?? 'an agent'} is working`})`;
}

async function openMeetingStatus(
  run: RunView,
  source: StatusSource,
  project: string,
): Promise<StatusOf['meeting'] | undefined> {
  const last = run.meetings.at(-1);
  if (!last || last.outcome !== null) return undefined;
  const id = workflowId.meeting(project, run.run, last.id);
  const meeting = await source.status('meeting', id);
  if (!meeting || meeting.summary.outcome !== null) return meeting;
  const number = meeting.summary.rounds + 1;
  const round = await source.status('round', workflowId.round(id, number));
  if (!round?.waitingFor) return meeting;
  return {
    ...meeting,
    waitingFor: `${round.waitingFor} in round ${number}`,
    usage: addUsage(meeting.usage, round.usage),
  };
}
