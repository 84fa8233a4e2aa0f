// The replies of agents and models in each kind of structured turn. Fields may be added, but never removed.
import * as z from 'zod';
import { proposedTasksSchema, taskChangesSchema } from '../plan/schema.js';
import { keyword, listOf, nonEmptyText } from '../validation/fields.js';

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

const chairFields = z.object({
  base: z.number().int().nullish().describe('The number of the proposal that you adopt; null to write a new draft'),
  proposal: optionalText.describe('With "base": only what you change or add, and why. Otherwise the whole approach'),
  tasks: taskChangesSchema.describe('With "base": only new tasks, and the id and changed fields of the others'),
  drop: listOf(nonEmptyText).describe('With "base": the ids of its tasks that are not needed'),
  answers: z
    .array(z.preprocess((value) => (typeof value === 'string' ? { answer: value } : value), answerSchema))
    .default([])
    .describe('One for each open objection'),
  converged: z.boolean().default(false).describe('Whether you expect everyone to accept this draft'),
});
// A small model that is held to the schema would otherwise answer with an empty object.
export const chairReplySchema = chairFields
  .refine(({ base, proposal }) => typeof base === 'number' || proposal !== '', {
    path: ['proposal'],
    error: 'must not be empty, unless "base" is set',
  })
  .meta({ required: ['proposal'] });
export type ChairReply = z.infer<typeof chairReplySchema>;

/** The whole draft of a round. */
export interface ChairDraft extends Draft, Pick<ChairReply, 'answers' | 'converged'> {
  /** The attendee who wrote all of its text, and who is therefore not asked to review it. */
  soleAuthor?: string;
}

export const reviewReplySchema = z.object({
  // This field comes first, so that a model looks before it decides.
  comment: optionalText.describe(
    'The requirement or example of the request that the draft misses or contradicts, if any',
  ),
  verdict: keyword(['accept', 'amend', 'object']),
  evidence: optionalText.describe('With "object": the file, fact or failing case that shows the fault'),
  would_settle: optionalText.describe('With "object": the change that would make you accept'),
});
export type Review = z.infer<typeof reviewReplySchema>;
