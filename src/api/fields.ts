// The fields and results that the routes of the HTTP API are made of.
import * as z from 'zod';
import { logEntrySchema, type LogPage } from '../core/run/log.js';
import { PRIORITIES } from '../core/scheduling/priority.js';
import { CALL_CLASSES } from '../core/turns/call-classes.js';
import { planTaskSchema, text, texts } from '../core/views/run-schemas.js';

export const name = text
  .regex(/^[^\0]*$/, 'must not contain a NUL character')
  .min(1, 'must not be empty')
  .max(1000);
export const nonBlankText = text.regex(/\S/, 'must not be empty');
export const priority = z.enum([...PRIORITIES, 'normal']).optional();
export const budget = z
  .union([z.number(), text])
  .optional()
  .describe('Dollars, or limits such as `tokens=2m,task.usd=1`');
export const from = name.optional().describe("Your name. The default is git's `user.name`");
export const tasks = z.array(planTaskSchema.partial().required({ id: true, prompt: true }).strict()).optional();
export const despiteFailingChecks = z
  .boolean()
  .optional()
  .describe('Continue without asking if the baseline checks fail');
export const runClass = z.enum(CALL_CLASSES).optional();
export const flag = z.stringbool().optional();
export const offset = z.coerce.number().int().min(0).optional();

export const comment = {
  content: nonBlankText,
  blocking: z.boolean().optional().describe("Makes the comment an objection, which a meeting's next round must answer"),
  from,
};
export const lineComment = z.strictObject({
  path: name.describe('From the root of the repository'),
  line: z.number().int().min(1),
  content: nonBlankText,
  side: z.enum(['old', 'new']).optional().describe('`old` is a line that the run removed'),
  quote: text.optional().describe("The text of the line. Without it, Swarm reads the line from the run's work"),
});
export const decision = {
  reason: text.optional().describe('Your reason, which is passed to the agents'),
  need: text
    .optional()
    .describe('The `needs.id` that you are answering. If the run now waits on another question, nothing is decided'),
  from,
};

export const logPageSchema = z.object({
  entries: z.array(logEntrySchema.extend({ offset: z.number() })),
  start: z.number().describe('Pass this as `before` to get the previous page. It is 0 if there is no previous page'),
  next: z.number().describe('Pass this as `from` to get the next page'),
}) satisfies z.ZodType<LogPage>;

export const diff = z.object({
  branch: text,
  commits: z.array(z.object({ commit: text, run: text, task: text })),
  files: texts,
  patch: text,
});
export const applied = z.object({ branch: text, into: text, commit: text, commits: z.number(), runs: texts });
export const applyPreview = z.object({
  branch: text,
  into: text,
  runs: z.array(z.object({ run: text, title: text, commits: z.number() })),
  other_commits: z.number().describe('The commits that belong to no run'),
  files: texts,
  blocked: text.nullable().describe('The message with which the apply would be refused'),
});
export const discarded = z.object({ run: text, branch: text, commits: z.number(), ref: text });
export const record = z.object({ path: text, markdown: text });
