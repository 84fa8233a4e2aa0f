import * as z from 'zod';

export const MAX_CANDIDATES = 8;

export const candidateSchema = z.object({
  number: z.number(),
  agent: z.string().nullable(),
  status: z.enum(['chosen', 'passed', 'failed']).describe('A failed candidate gave no change that passes the checks'),
  error: z.string().nullable(),
  failed_commands: z.number().nullable().describe("How many of all verifiers' commands fail on it"),
  changed_lines: z.number().nullable(),
  ref: z.string().nullable().describe('The ref that keeps a candidate that was not chosen'),
});
export type CandidateView = z.infer<typeof candidateSchema>;
