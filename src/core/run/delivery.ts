// What became of a run's work after it landed. The user decides that with git, long after the run's record was written.
import * as z from 'zod';
import { count, list } from '../text.js';
import type { RunDelivery, RunState, RunTask } from './state.js';

export const deliverySchema = z.enum(['pending', 'applied', 'discarded', 'reverted']) satisfies z.ZodType<RunDelivery>;

const taskDeliverySchema = z.object({
  status: z.enum([...deliverySchema.options, 'set_aside']),
  /** The task's commit changes when the team branch is rebuilt, or when the user rebases it. */
  commit: z.string(),
  /** The ref of a task that was set aside. */
  ref: z.string().optional(),
  /** The user's commit that holds the task's changes, if its message does not name the task. */
  takenAs: z.string().optional(),
  /** The user's commit up to which no copy of a discarded task was found. */
  searchedUpTo: z.string().optional(),
});
export type TaskDelivery = z.infer<typeof taskDeliverySchema>;

export const deliveryRecordSchema = z.object({
  version: z.literal(1),
  /** The pass of the run that `tasks` describes. */
  pass: z.number(),
  /** The branch into which the user applied the run, if that is not the branch from which it started. */
  appliedTo: z.string().nullable(),
  tasks: z.record(z.string(), taskDeliverySchema),
});
export type DeliveryRecord = z.infer<typeof deliveryRecordSchema>;

export function setAsideError(branch: string): string {
  return `it landed, but was set aside, because it no longer fits your branch; it is no longer on ${branch}`;
}

export function deliveryOf({ tasks, delivery }: RunState): RunDelivery | null {
  return tasks.some(({ progress }) => progress.commit !== null) ? (delivery ?? 'pending') : null;
}

/** Returns an ended run as it stands today. A task that was set aside counts as failed, so that `retry` redoes it. */
export function withDelivery(run: RunState, record: DeliveryRecord): RunState {
  const deliveries = new Map(Object.entries(record.tasks));
  const tasks = run.tasks.map((task): RunTask => {
    const delivery = deliveries.get(task.id);
    if (!delivery || task.status !== 'landed') return task;
    if (delivery.status !== 'set_aside') return { ...task, progress: { ...task.progress, commit: delivery.commit } };
    const failure = { commit: null, ref: delivery.ref ?? null, error: setAsideError(run.context.branch) };
    return { ...task, status: 'failed', progress: { ...task.progress, ...failure } };
  });
  const statuses = [...deliveries.values()].map(({ status }) => status);
  // A part that still waits for the user matters most.
  const delivery = (['pending', 'applied', 'reverted', 'discarded'] as const).find((each) => statuses.includes(each));
  const setAside = [...deliveries].flatMap(([id, { status }]) => (status === 'set_aside' ? id : []));
  if (setAside.length === 0) return { ...run, tasks, delivery };

  const error =
    run.error ?? `${setAside.length} of ${count(tasks.length, 'task')} had to be set aside: ${list(setAside)}`;
  const status = run.status === 'completed' ? 'failed' : run.status;
  return { ...run, ...backToWork(run), tasks, delivery, status, error };
}

/** A retry continues at the current stage, so that must be a stage which runs tasks. */
function backToWork({ stages, passed, stageBegun }: RunState): Partial<RunState> {
  const entered = stages.slice(0, passed.length + Number(stageBegun));
  const index = entered.findLastIndex(({ kind }) => kind === 'work');
  return index < 0 ? {} : { passed: passed.slice(0, index), stageBegun: true };
}
