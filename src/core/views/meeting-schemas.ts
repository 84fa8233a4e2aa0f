// A meeting as a conversation.
import * as z from 'zod';
import {
  meetingSummarySchema,
  needSchema,
  planTaskSchema,
  temporalUrl,
  text,
  textOrNull,
  texts,
} from './run-schemas.js';

const draftSchema = z.object({ proposal: text, tasks: z.array(planTaskSchema) });
const authorFields = { agent: text, at: text };

const roundSchema = z.object({
  number: z.number(),
  draft: draftSchema.extend({ answers: z.array(z.object({ objection: text, answer: text })) }),
  chair_failure: textOrNull.describe('Why no chair answered. If it is set, the draft is a copy of an earlier draft'),
  reviews: z.array(
    z.object({
      ...authorFields,
      verdict: z.enum(['accept', 'amend', 'object']),
      comment: text,
      evidence: text,
      would_settle: text,
    }),
  ),
  absent: z.array(z.object({ agent: text, reason: text })),
});

export const conversationSchema = meetingSummarySchema.extend({
  run: text,
  title: textOrNull,
  agenda: texts,
  is_open: z.boolean(),
  waiting_for: textOrNull,
  needs: needSchema.nullable(),
  attendance: z.array(
    z.object({
      who: text,
      role: textOrNull.describe('Null for a guest'),
      status: z.enum(['awaited', 'arrived', 'absent']),
      reason: textOrNull,
    }),
  ),
  drafts: z.array(draftSchema.extend(authorFields)),
  discussion: z.array(roundSchema).describe('The rounds, including the current round'),
  objections: z.array(
    z.object({
      id: text,
      author: text,
      by_person: z.boolean(),
      comment: text,
      evidence: text,
      would_settle: text,
      raised_in: z.number(),
      settled_in: z.number().nullable(),
    }),
  ),
  comments: z.array(
    z.object({
      id: text,
      from: text,
      content: text,
      blocking: z.boolean(),
      at: text,
      round: z.number().describe('How many rounds had ended when the comment arrived'),
    }),
  ),
  temporal_url: temporalUrl,
});
export type Conversation = z.infer<typeof conversationSchema>;
