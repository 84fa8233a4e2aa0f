// The schemas of the run views, for the API's description. Workflows use only the types.
import * as z from 'zod';
import { budgetSchema } from '../budget/budget.js';
import { estimateSchema } from '../budget/estimate.js';
import { usageSchema } from '../budget/usage.js';
import { mergedFileSchema } from '../landing/merge-queue.js';
import type { MeetingSummary } from '../meeting/record.js';
import type { PlanTask } from '../plan/schema.js';
import { commentViewSchema } from '../run/comments.js';
import { deliverySchema } from '../run/delivery.js';
import type { Need, Position } from '../run/needs.js';
import { prioritySchema } from '../scheduling/priority.js';
import { summarySectionSchema } from '../summary/summary.js';
import { questionSchema } from '../task/questions.js';
import { CALL_CLASSES } from '../turns/call-classes.js';
import { candidateSchema } from '../verify/candidate.js';
import { findingSchema } from '../verify/findings.js';
import type { RunView, TaskView } from './run-view.js';

export const text = z.string();
export const texts = z.array(text);
export const textOrNull = text.nullable();
export const temporalUrl = textOrNull.describe(
  "The URL of the history in Temporal's Web UI; null if you use your own Temporal server",
);

export const planTaskSchema = z.object({
  id: text,
  prompt: text,
  files: texts,
  after: texts,
  agent: textOrNull,
  checks: texts,
  interfaces: texts,
  no_change: z.boolean(),
}) satisfies z.ZodType<PlanTask>;

const positionSchema = z.object({
  who: text,
  stance: z.enum(['for', 'against']),
  weight: z.number(),
  comment: text,
  evidence: text,
  would_settle: text,
}) satisfies z.ZodType<Position>;

export const needSchema = z.object({
  id: text,
  kind: z.enum(['approval', 'decision', 'arrival', 'budget', 'disk', 'question']),
  question: text,
  proposal: textOrNull,
  positions: z.array(positionSchema),
  plan: z.array(planTaskSchema),
  plan_file: textOrNull,
  estimate: estimateSchema.nullable(),
  guests: texts,
  task: text.optional().describe('For a question: the task whose agent asks'),
  until: text.optional().describe('For a question: when the agent goes on without an answer'),
}) satisfies z.ZodType<Need>;

export const meetingSummarySchema = z.object({
  id: text,
  name: text,
  kind: z.enum(['planning', 'review', 'discussion', 'question']),
  outcome: z.enum(['consensus', 'dissent', 'escalated', 'no_quorum']).nullable(),
  rounds: z.number(),
  minutes: textOrNull,
  proposal: textOrNull,
  dissent: z.array(positionSchema),
  decision: z.object({ from: text, approved: z.boolean(), reason: text }).nullable(),
}) satisfies z.ZodType<MeetingSummary>;

const taskSchema = z.object({
  id: text,
  status: z.enum(['pending', 'waiting', 'running', 'landing', 'landed', 'failed', 'skipped', 'cancelled']),
  agent: textOrNull,
  commit: textOrNull,
  attempts: z.number(),
  collisions: z.number().describe('How often the change went back to its agent only because of another task'),
  merged: z
    .array(mergedFileSchema)
    .describe('The files that git could not merge, and that Swarm merged without an agent'),
  verifier: textOrNull.describe('The agent that verified the change; null if none has'),
  findings: z.array(findingSchema),
  candidates: z.array(candidateSchema).describe('Empty without `best_of`'),
  questions: z.array(questionSchema).describe('The questions of its agent that are no longer open'),
  taken_over_by: textOrNull.describe('The person who is working in its worktree now'),
  error: textOrNull,
  title: text,
  files: texts,
  after: texts,
  waiting_for: textOrNull,
  ref: textOrNull,
  withheld: texts,
  started_at: textOrNull,
  ended_at: textOrNull,
}) satisfies z.ZodType<TaskView>;

const stageSchema = z.object({
  name: text,
  kind: z.enum(['meeting', 'work', 'approval']),
  status: z.enum(['done', 'skipped', 'current', 'pending']),
  milestone: textOrNull,
  ended_at: textOrNull,
});

const timeSchema = z.object({
  agents_ms: z.number(),
  meetings_ms: z.number(),
  checks_ms: z.number(),
  lease_wait_ms: z.number(),
  agent_wait_ms: z.number(),
  queue_wait_ms: z.number(),
  person_wait_ms: z.number(),
  advice: textOrNull,
});

export const runSchema = z.object({
  run: text,
  status: z.enum(['queued', 'running', 'waiting', 'paused', 'completed', 'failed', 'cancelled']),
  branch: text,
  waiting_for: textOrNull,
  tasks: z.array(taskSchema),
  meetings: z.array(meetingSummarySchema),
  usage: usageSchema,
  time: timeSchema.nullable().describe('Where the time went, added up over the tasks; null until the run has ended'),
  kind: z.enum(['request', 'plan', 'question', 'revert']),
  title: text,
  priority: prioritySchema,
  origin: z.object({ request: text, from: text }).nullable(),
  stage: z.enum(['queued', 'roles', 'planning', 'approval', 'tasks', 'review', 'meeting', 'ended']),
  stages: z.array(stageSchema),
  needs: needSchema.nullable(),
  error: textOrNull,
  team: z.array(z.object({ agent: text, role: text, weight: z.number(), reason: text })),
  roles_assigned_by: z.enum(['model', 'rule']).nullable(),
  notes: texts,
  summary: textOrNull.describe('What the run did; null until it has ended'),
  summary_sections: z.array(summarySectionSchema).describe('The parts of `summary`'),
  comments: z.array(commentViewSchema),
  follows: textOrNull.describe('The run that this one revises'),
  delivery: deliverySchema.nullable().describe("Whether you have taken the run's work; null while nothing has landed"),
  class: z.enum(CALL_CLASSES).nullable(),
  budget: budgetSchema,
  budget_reached: texts,
  report: textOrNull,
  submitted_at: text,
  ended_at: textOrNull,
}) satisfies z.ZodType<RunView>;

export const runSummarySchema = runSchema
  .omit({
    tasks: true,
    meetings: true,
    notes: true,
    needs: true,
    summary: true,
    summary_sections: true,
    comments: true,
  })
  .extend({
    needs: needSchema.pick({ id: true, kind: true, question: true }).nullable(),
    task_counts: z.object({ all: z.number(), landed: z.number(), failed: z.number() }),
  });
export type RunSummary = z.infer<typeof runSummarySchema>;

export const runDetailSchema = runSchema.extend({ request: text, temporal_url: temporalUrl });
export type RunDetail = z.infer<typeof runDetailSchema>;

export const taskDetailSchema = taskSchema.extend({
  prompt: text,
  checks: texts.describe("The project's checks and the task's own checks"),
  interfaces: texts,
  summary: text.describe("The agent's summary of its work"),
  usage: usageSchema,
  temporal_url: temporalUrl,
});
export type TaskDetail = z.infer<typeof taskDetailSchema>;
