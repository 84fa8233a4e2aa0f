import { patched } from '@temporalio/workflow';
import type { PlanTask } from '../../src/core/plan/schema.js';
import type { RunContext } from '../../src/core/run/context.js';
import type { Need } from '../../src/core/run/needs.js';
import { localActivities } from './activities.js';

/** Writes the plan to a file that a person can edit, and estimates its cost. */
export async function planToApprove(context: RunContext, plan: PlanTask[]): Promise<Partial<Need>> {
  if (plan.length === 0) return {};
  const plan_file = await localActivities.writePlan(context.run, plan);
  const estimate = patched('estimate-plan') ? await localActivities.estimatePlan(context, plan.length) : null;
  return { plan, plan_file, estimate };
}
