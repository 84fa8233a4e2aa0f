import { NotFoundError } from '../../core/errors.js';
import { idsOf, workflowId } from '../../core/ids.js';
import { planTask } from '../../core/plan/schema.js';
import { hasEnded } from '../../core/run/state.js';
import { spansOf, type Span } from '../../core/run/timeline.js';
import { noProgress } from '../../core/task/task.js';
import { unique } from '../../core/text.js';
import { unknownName } from '../../core/validation/suggest.js';
import type { RunDetail, RunSummary, TaskDetail } from '../../core/views/run-schemas.js';
import type { RunView, TaskView } from '../../core/views/run-view.js';
import { readPhaseChanges } from '../../state/timeline.js';
import type { Project } from '../project.js';
import { temporalUrl, type ViewSources } from './view-sources.js';

export function summaryOfRun(view: RunView): RunSummary {
  const { tasks, needs, meetings, notes, summary, summary_sections, comments, ...run } = view;
  const countTasks = (status: TaskView['status']) => tasks.filter((task) => task.status === status).length;
  return {
    ...run,
    needs: needs && { id: needs.id, kind: needs.kind, question: needs.question },
    task_counts: { all: tasks.length, landed: countTasks('landed'), failed: countTasks('failed') },
  };
}

export function detailOfRun(project: Project, run: RunView): RunDetail {
  const { context } = project.records.read(run.run);
  const temporal_url = temporalUrl(project, workflowId.run(context.project, run.run));
  return { ...run, request: context.request, temporal_url };
}

export function taskIn({ run, tasks }: RunView, id: string): TaskView {
  const found = tasks.find((task) => task.id === id);
  if (!found) throw new NotFoundError(`Run ${run}: ${unknownName('task', id, idsOf(tasks))}`);
  return found;
}

export async function detailOfTask({ project, statuses }: ViewSources, run: RunView, id: string): Promise<TaskDetail> {
  const view = taskIn(run, id);
  const { context, tasks } = project.records.read(run.run);
  const recorded = tasks.find((task) => task.id === id);
  // A plan is recorded once it has been approved.
  const { prompt, checks, interfaces } =
    recorded ?? run.needs?.plan.find((task) => task.id === id) ?? planTask({ id, prompt: view.title });
  const workflow = (await readPhaseChanges(project.state, run.run)).findLast(
    ({ subject, phase }) => subject === id && phase !== 'meeting',
  )?.workflow;
  const live = workflow === undefined || hasEnded(run) ? undefined : await statuses.status('task', workflow);
  const { summary, usage } = live?.progress ?? recorded?.progress ?? noProgress();
  return {
    ...view,
    ...{ prompt, checks: unique([...context.checks, ...checks]), interfaces, summary, usage },
    temporal_url: workflow === undefined ? null : temporalUrl(project, workflow),
  };
}

export async function timelineOf({ state, records }: Project, run: string): Promise<Span[]> {
  return spansOf(await readPhaseChanges(state, run), records.read(run).endedAt);
}
