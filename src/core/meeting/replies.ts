// The replies of agents and models in each kind of structured turn. Fields may be added, but never removed.
import * as z from 'zod';
import { proposedTasksSchema } from '../plan/schema.js';
import { keyword, nonEmptyText } from '../validation/fields.js';

const optionalText = z
  .string()
  .nullish()
  .transform((text) => text?.trim() ?? '');

export const rolesReplySchema = z.object({
  assignments: z
    .array(
      z.object({
        agent: nonEmptyText,
        role: nonEmptyText.transform((role) => role.toLowerCase()),
        reason: optionalText,
      }),
    )
    .min(1)
    .describe('The team: one entry for each agent that is needed'),
  // This field comes last, so that a model gives its reasons before it decides.
  meeting: z.boolean().describe('True to plan the work in a meeting; false if one member does it all'),
});

export type RolesReply = z.infer<typeof rolesReplySchema>;

export const draftReplySchema = z.object({
  proposal: nonEmptyText.describe('The approach and its reasons'),
  tasks: proposedTasksSchema,
});
export type Draft = z.infer<typeof draftReplySchema>;

const answerSchema = z.object({
  objection: optionalText.describe('The id of the objection'),
  answer: nonEmptyText.describe('What was changed for it, or why nothing was'),
});

export const chairReplySchema = draftReplySchema.extend({
  answers: z
    .array(z.preprocess((value) => (typeof value === 'string' ? { answer: value } : value), answerSchema))
    .default([])
    .describe('One for each open objection'),
  converged: z.boolean().default(false).describe('Whether you expect everyone to accept this draft'),
});
export type ChairDraft = z.infer<typeof chairReplySchema>;

export const reviewReplySchema = z.object({
  verdict: keyword(['accept', 'amend', 'object']),
  comment: optionalText,
  evidence: optionalText.describe('With "object": the file, fact or failing case that shows the fault'),
  would_settle: optionalText.describe('With "object": the change that would make you accept'),
});
export type Review = z.infer<typeof reviewReplySchema>;
