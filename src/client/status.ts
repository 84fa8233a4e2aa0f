// A run's status is put together from the workflows that hold each part of it, so none must keep the run informed.
import { workflowId } from '../core/ids.js';
import type { StatusOf, Waits } from '../core/messages.js';
import { endRun, hasEnded, type RunContext, type RunState } from '../core/run.js';
import { list, unique } from '../core/text.js';
import { addUsage } from '../core/usage.js';
import { viewOfRun, withReport, type RunView, type TaskView } from '../core/views.js';
import { landedIn } from '../git/history.js';
import { writeReport } from '../store/report.js';
import type { Project } from './project.js';
import type { Workflows } from './workflows.js';

/** A run that has ended is read from its record, with no need of the service. */
export async function statusOf(project: Project, record: RunState): Promise<RunView> {
  if (hasEnded(record)) return viewOfRun(record);
  const { run } = record.context;
  const workflows = await project.workflows();
  const id = workflowId.run(project.state.project, run);
  for (;;) {
    const live = await workflows.status('run', id);
    if (live) return hasEnded(live) ? live : withDetail(live, workflows, record.context);
    if (await workflows.isRunning(id)) continue;
    const latest = project.records.read(run);
    return viewOfRun(hasEnded(latest) ? latest : await closeAbandoned(project, structuredClone(latest)));
  }
}

async function withDetail(run: RunView, workflows: Workflows, context: RunContext): Promise<RunView> {
  const { project } = context;
  const projectStatus = workflows.status('project', workflowId.project(project));
  const shared = new Map<string, Promise<Waits | undefined>>([[workflowId.project(project), projectStatus]]);
  const reasonFor = async (waiter: string, on: string) => {
    if (!shared.has(on)) shared.set(on, workflows.status('landing', on));
    return (await shared.get(on))?.waits.find(({ workflow }) => workflow === waiter)?.reason;
  };

  const spentByTasks: RunView['usage'][] = [];
  const [tasks, meeting, queues] = await Promise.all([
    Promise.all(
      run.tasks.map(async (task) => {
        if (task.status !== 'running') return task;
        const id = workflowId.task(context, task.id);
        const report = await workflows.status('task', id);
        // It is about to start, or has just ended.
        if (!report) return { ...task, status: 'waiting' as const, waiting_for: 'the run to catch up' };
        spentByTasks.push(report.progress.usage);
        const reason = report.waitingOn === null ? undefined : await reasonFor(id, report.waitingOn);
        return withReport(task, { ...report, waitingFor: reason ?? report.waitingFor });
      }),
    ),
    openMeeting(run, workflows, project),
    projectStatus,
  ]);

  const view = { ...run, tasks, usage: addUsage(run.usage, ...spentByTasks, ...(meeting ? [meeting.usage] : [])) };
  const active = tasks.filter(({ status }) => status === 'waiting' || status === 'running' || status === 'landing');
  if (active.length > 0) view.waiting_for = list(active.map(describeActive), 3);
  if (run.status === 'queued') {
    view.waiting_for =
      (await reasonFor(workflowId.run(project, run.run), workflowId.project(project))) ?? run.waiting_for;
  }
  if (meeting) {
    const { id, kind, outcome, rounds, minutes, proposal } = meeting;
    view.meetings = [...run.meetings.slice(0, -1), { id, kind, outcome, rounds, minutes, proposal }];
    view.waiting_for = meeting.waitingFor ?? run.waiting_for;
    if (meeting.needsPerson) view.status = 'waiting';
  }
  const ofRun = workflowId.run(project, run.run);
  const waits = (queues?.waits ?? []).filter(({ workflow }) => workflow === ofRun || workflow.startsWith(`${ofRun}/`));
  const overBudget = waits.filter(({ limits = [] }) => limits.length > 0);
  // These are the waits of roles and meetings, which the project explains better than they can.
  const held = waits.find(({ purpose }) => purpose === 'call');
  if (held) view.waiting_for = held.reason;
  view.budget_reached = unique(overBudget.flatMap(({ limits = [] }) => limits));
  const isHeld = ({ id }: TaskView) => overBudget.some(({ workflow }) => workflow === workflowId.task(context, id));
  if (overBudget.length > 0 && run.tasks.filter(({ status }) => status === 'running').every(isHeld)) {
    Object.assign(view, { status: 'waiting', waiting_for: overBudget[0]?.reason });
  }
  if (queues?.runs.paused.includes(run.run)) {
    return { ...view, status: 'paused', waiting_for: `a person to run \`swarm resume ${run.run}\`` };
  }
  return view;
}

function describeActive({ id, agent, waiting_for }: TaskView): string {
  return `${id} (${waiting_for ?? `${agent ?? 'an agent'} is working`})`;
}

async function openMeeting(
  run: RunView,
  workflows: Workflows,
  project: string,
): Promise<StatusOf['meeting'] | undefined> {
  const last = run.meetings.at(-1);
  if (!last || last.outcome !== null) return undefined;
  const id = workflowId.meeting(project, run.run, last.id);
  const meeting = await workflows.status('meeting', id);
  if (!meeting || meeting.outcome !== null) return meeting;
  const round = await workflows.status('round', workflowId.round(id, meeting.rounds + 1));
  if (!round?.waitingFor) return meeting;
  return {
    ...meeting,
    waitingFor: `${round.waitingFor} in round ${meeting.rounds + 1}`,
    usage: addUsage(meeting.usage, round.usage),
  };
}

/** The workflow was terminated, or is on another server. The branch still shows what landed, so a retry repeats nothing. */
async function closeAbandoned({ repository, records }: Project, run: RunState): Promise<RunState> {
  const tip = await repository.branch(run.context.branch);
  for (const { commit, run: id, task: taskId } of tip ? await landedIn(repository, tip.commit) : []) {
    const task = id === run.context.run ? run.tasks.find((each) => each.id === taskId) : undefined;
    if (task) Object.assign(task, { status: 'landed', progress: { ...task.progress, commit } });
  }
  endRun(run, 'failed', 'its workflow was ended from outside Swarm, or is not on this Temporal server', Date.now());
  await writeReport(repository.root, run);
  await records.save(run);
  return run;
}
