// A command from the tree view receives its item. A command from the palette asks the user, if there is a choice.
import { CancellationError, window } from 'vscode';
import { UserError } from '../core/errors.js';
import type { RunSummary } from '../core/views/run-schemas.js';
import type { Item, MeetingItem, RunItem, TaskItem } from './items.js';
import { t, taskName } from './language.js';
import type { Project } from './project.js';
import type { Projects } from './projects.js';

export async function chooseProject(projects: Projects, item?: Item): Promise<Project> {
  const file = window.activeTextEditor?.document.uri;
  const known = item?.project ?? (file && projects.locate(file)?.project);
  if (known) return known;
  if (projects.all.length === 0) await projects.findRepositories();
  return choose(
    projects.all,
    ({ name, root }) => [name, root],
    'Swarm works on a git repository. Open a folder that is in a repository.',
  );
}

export async function chooseRun(
  projects: Projects,
  item: Item | undefined,
  matches: (run: RunSummary) => boolean,
  emptyMessage: string,
): Promise<RunItem> {
  if (item && item.kind !== 'project') return { kind: 'run', project: item.project, run: item.run };
  const candidates = projects.runs.filter(({ run }) => matches(run));
  return {
    kind: 'run',
    ...(await choose(candidates, ({ run }) => [run.title, `${t(run.status)} · ${run.run}`], emptyMessage)),
  };
}

export async function chooseTask(projects: Projects, item?: Item): Promise<TaskItem> {
  if (item?.kind === 'task') return item;
  const emptyMessage = 'No run has a task yet.';
  const { project, run } = await chooseRun(projects, item, ({ task_counts }) => task_counts.all > 0, emptyMessage);
  const { tasks } = await project.api.status({ run: run.run });
  return {
    kind: 'task',
    project,
    run,
    task: await choose(tasks, ({ id, title }) => [taskName(id), title], emptyMessage),
  };
}

export async function chooseMinutes(projects: Projects, item?: Item): Promise<MeetingItem> {
  if (item?.kind === 'meeting') return item;
  const hasMet = ({ stages }: RunSummary) =>
    stages.some(({ kind, status }) => kind === 'meeting' && (status === 'done' || status === 'current'));
  const emptyMessage = 'No meeting has minutes yet.';
  const { project, run } = await chooseRun(projects, item, hasMet, emptyMessage);
  const meetings = (await project.api.status({ run: run.run })).meetings.filter(({ minutes }) => minutes !== null);
  return {
    kind: 'meeting',
    project,
    run,
    meeting: await choose(meetings, ({ name, minutes }) => [name, minutes ?? ''], emptyMessage),
  };
}

async function choose<T>(
  values: readonly T[],
  describe: (value: T) => [label: string, description: string],
  emptyMessage: string,
): Promise<T> {
  const [first, ...others] = values;
  if (first === undefined) throw new UserError(emptyMessage);
  if (others.length === 0) return first;
  const choices = values.map((value) => ({ value, label: describe(value)[0], description: describe(value)[1] }));
  return orCancel(await window.showQuickPick(choices, { matchOnDescription: true })).value;
}

/** Returns the answer to a prompt, or throws `CancellationError` if the user dismissed the prompt. */
export function orCancel<T>(answer: T | undefined): T {
  if (answer === undefined) throw new CancellationError();
  return answer;
}
