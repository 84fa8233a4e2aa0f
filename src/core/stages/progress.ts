// How a run moves through its stages.
import { ONLY_TASK } from '../ids.js';
import { findingsAsTasks } from '../plan/findings.js';
import { planTask, type PlanTask } from '../plan/schema.js';
import { pendingTask, type RunState, type RunTask, type Stage } from '../run/state.js';
import type { StageDefinition } from './definitions.js';

export function currentStage({ stages, passed }: RunState): StageDefinition | undefined {
  return stages[passed.length];
}

/** Ends the current stage, and returns the run's next step. */
export function finishStage(run: RunState, now: number): Stage {
  run.passed.push({ at: now, skipped: false });
  run.stageBegun = false;
  return enterStage(run, now);
}

/** Returns the next step of the current stage. A retry also resumes here, wherever the last pass stopped. */
export function enterStage(run: RunState, now: number): Stage {
  const stage = currentStage(run);
  if (!stage) return 'ended';
  if (!run.stageBegun && shouldSkip(stage, run)) {
    run.passed.push({ at: now, skipped: true });
    return enterStage(run, now);
  }
  if (!run.stageBegun) beginStage(stage, run);
  run.stageBegun = true;

  if (stage.kind !== 'meeting') return stage.kind === 'work' ? 'tasks' : 'approval';
  if (stage.meeting.kind !== 'review') return stage.meeting.kind === 'planning' ? 'planning' : 'meeting';
  if (run.tasks.some(({ status }) => status !== 'landed')) return 'tasks';
  return run.reviewsLeft > 0 ? 'review' : finishStage(run, now);
}

function shouldSkip(stage: StageDefinition, { team, context }: RunState): boolean {
  if (stage.kind !== 'meeting' || !stage.optional) return false;
  return !team?.meeting || (stage.meeting.kind === 'review' && context.limits.reviews === 0);
}

function beginStage(stage: StageDefinition, run: RunState): void {
  if (stage.kind === 'meeting') run.reviewsLeft = Math.max(1, run.context.limits.reviews);
  else if (stage.kind === 'work' && stage.task) {
    const { prompt, role, files } = stage.task;
    const agent = run.team?.members.find((member) => member.role === role)?.agent ?? null;
    addTasks(run, [planTask({ id: stage.name, prompt, files, agent })], null);
  } else if ((stage.kind === 'work' || stage.question === null) && !run.planned) adoptPlan(run, [], null);
}

/**
 * If `tasks` is empty, the whole request becomes one task. `meeting` is the id of the meeting that agreed on the tasks.
 */
export function adoptPlan(run: RunState, tasks: readonly PlanTask[], meeting: string | null): RunTask[] {
  const { context, files, agent, preferredAgent } = run;
  const wholeRequest = planTask({
    id: ONLY_TASK,
    prompt: context.request || run.title,
    agent: agent ?? preferredAgent,
  });
  const plan = (tasks.length > 0 ? tasks : [wholeRequest]).map((task) =>
    task.files.length > 0 ? task : { ...task, files },
  );
  const added = addTasks(run, plan, meeting);
  for (const task of added) task.pinned = tasks.length === 0 && agent !== null;
  run.planned = true;
  return added;
}

export function addTasks(run: RunState, tasks: readonly PlanTask[], meeting: string | null): RunTask[] {
  const added = findingsAsTasks(tasks, run.tasks).map((task) => ({ ...pendingTask(task), meeting }));
  run.tasks.push(...added);
  return added;
}

/**
 * Replaces the pending tasks with a person's edited version. If the person chose a task's agent, the task is pinned.
 */
export function replacePlan(run: RunState, edited: readonly PlanTask[]): void {
  const pending = run.tasks.filter(({ status }) => status === 'pending');
  const tasks = edited.map((task): RunTask => {
    const before = pending.find(({ id }) => id === task.id);
    const pinned = task.agent !== null && (before?.agent !== task.agent || before.pinned);
    const filesEdited = before?.filesEdited === true || before?.files.join('\n') !== task.files.join('\n');
    return { ...pendingTask(task), pinned, filesEdited, meeting: (before ?? pending[0])?.meeting ?? null };
  });
  run.tasks = [...run.tasks.filter(({ status }) => status !== 'pending'), ...tasks];
}
