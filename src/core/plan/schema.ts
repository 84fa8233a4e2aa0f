import * as z from 'zod';
import { formatVersion, listOf, mapping, nameSchema, nonEmptyText, orNull, pathSchema } from '../validation/fields.js';
import { MAX_REQUEST_BYTES, MAX_TASKS } from '../validation/size-limits.js';

const taskShape = {
  id: nameSchema.describe('A short name, unique in the plan'),
  prompt: nonEmptyText
    .refine((text) => new TextEncoder().encode(text).length <= MAX_REQUEST_BYTES, 'must be at most 256 KB')
    .describe('What to do. The first line is its title'),
  files: listOf(pathSchema).describe('Files, folders or globs that it changes, relative to the root'),
  after: listOf(nameSchema).describe('Ids of the tasks that must land first'),
  agent: orNull(nameSchema).describe('Id of the agent that must do it; null for whoever is free'),
  checks: listOf(nonEmptyText).describe('Shell commands that must exit 0 once it is done'),
  interfaces: listOf(nonEmptyText).describe('Names, signatures and formats that other work relies on'),
  no_change: z.boolean().default(false).describe('True if it can be done without changing a file'),
};

const tooMany = `a plan may have at most ${MAX_TASKS.toLocaleString('en-US')} tasks`;

export const planFileSchema = mapping({
  version: formatVersion,
  tasks: z.array(mapping(taskShape)).min(1, 'a plan needs at least one task').max(MAX_TASKS, tooMany),
});

/** Tasks in a model's reply. Unknown keys are ignored, because they are not worth the cost of another call. */
export const proposedTasksSchema = z.array(z.object(taskShape)).max(MAX_TASKS, tooMany).default([]);

/** Removes the default of a field, so that a missing value can be told from an empty one. */
function optionalField<Value extends z.ZodType>(field: { unwrap(): Value; description?: string | undefined }) {
  return field
    .unwrap()
    .nullish()
    .describe(field.description ?? '');
}

/** A chair's tasks. For a task of the proposal that it adopts, a field that is missing or null stays as it is. */
export const taskChangesSchema = z
  .array(
    z.object({
      id: taskShape.id,
      prompt: taskShape.prompt.nullish(),
      files: optionalField(taskShape.files),
      after: optionalField(taskShape.after),
      agent: nameSchema.nullish().describe('Id of its preferred owner'),
      checks: optionalField(taskShape.checks),
      interfaces: optionalField(taskShape.interfaces),
      no_change: z.boolean().nullish(),
    }),
  )
  .max(MAX_TASKS, tooMany)
  .default([]);

export type PlanTask = z.infer<typeof planFileSchema>['tasks'][number];

/** Returns the task without the fields that a run has added. */
export function toPlanTask({ id, prompt, files, after, agent, checks, interfaces, no_change }: PlanTask): PlanTask {
  return { id, prompt, files, after, agent, checks, interfaces, no_change };
}

/** A task as a person writes it: fields that have a default may be omitted. */
export type WrittenTask = Pick<PlanTask, 'id' | 'prompt'> & Partial<PlanTask>;

export function planTask(task: WrittenTask): PlanTask {
  return { files: [], after: [], agent: null, checks: [], interfaces: [], no_change: false, ...task };
}

export function withoutDefaults(task: PlanTask): Partial<PlanTask> {
  return Object.fromEntries(
    Object.entries(task).filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value)),
  );
}
