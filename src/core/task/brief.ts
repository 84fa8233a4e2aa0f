import { anyOverlap } from '../paths/overlap.js';
import { readyTasks } from '../plan/schedule.js';
import { toPlanTask } from '../plan/schema.js';
import type { RunState, RunTask } from '../run/state.js';
import { headline } from '../text.js';
import type { TaskBrief, Teammate } from './task.js';

const MAX_SIBLINGS = 20;

/** With optimistic leases, only the files that a person declared are leased before work starts. */
export function startsWithoutLease({ context, files }: RunState, task: RunTask): boolean {
  if (context.leases !== 'optimistic') return false;
  const isFromMeeting = task.meeting !== null && !task.filesEdited && !anyOverlap(task.files, files);
  return task.filesFromText === true || isFromMeeting;
}

export function briefFor(run: RunState, task: RunTask): Omit<TaskBrief, 'comments'> {
  const { context, team, agreed, tasks } = run;
  const { after, pinned, filesFromText, earlierFailure } = task;
  const dependencies = tasks
    .filter((other) => after.includes(other.id))
    .map((other) => ({
      id: other.id,
      title: headline(other.prompt),
      commit: other.progress.commit,
      summary: other.progress.summary,
    }));
  return {
    context,
    task: toPlanTask(task),
    pinned,
    filesFromText,
    siblings: context.leases === 'optimistic' ? siblingsOf(run, task) : undefined,
    team: team?.members ?? [],
    meeting: task.meeting,
    agreed,
    dependencies,
    earlierFailure,
    earlierRun: run.earlierRun,
  };
}

/** The other tasks that have started, or that could start now. */
function siblingsOf(run: RunState, task: RunTask): Teammate[] {
  const running = run.tasks.filter((other) => other.status === 'running');
  return [...running, ...readyTasks(run.tasks)]
    .filter((other) => other !== task)
    .slice(0, MAX_SIBLINGS)
    .map((other) => ({
      task: other.id,
      title: headline(other.prompt, 200),
      paths: other.files,
    }));
}
