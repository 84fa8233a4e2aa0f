// The options of a run that humans.json has no fields for.
import type { InputOf } from '../../../api/index.js';
import type { CallClass } from '../../../core/turns/call-classes.js';
import { taskOf, type TaskForm } from '../../lib/written-plan.js';

export const NO_OPTIONS = {
  agent: '',
  branch: '',
  budget: '',
  class: '' as CallClass | '',
  verify: '' as 'yes' | 'no' | '',
  bestOf: '',
  approvePlan: false,
  despiteFailingChecks: false,
  tasks: [] as TaskForm[],
};
export type RunOptions = typeof NO_OPTIONS;

/** Returns only the options that are set. */
export function fieldsOf(options: RunOptions): InputOf<'submit'> {
  const { agent, branch, budget, verify, bestOf, approvePlan, despiteFailingChecks, tasks } = options;
  return {
    ...(agent !== '' && { agent }),
    ...(branch.trim() !== '' && { branch: branch.trim() }),
    ...(budget.trim() !== '' && { budget: budget.trim() }),
    ...(options.class !== '' && { class: options.class }),
    ...(verify !== '' && { verify: verify === 'yes' }),
    ...(bestOf !== '' && { best_of: Number(bestOf) }),
    ...(approvePlan && { approve_plan: true }),
    ...(despiteFailingChecks && { despite_failing_checks: true }),
    ...(tasks.length > 0 && { tasks: tasks.map(taskOf) }),
  };
}

export async function inBase64(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}
