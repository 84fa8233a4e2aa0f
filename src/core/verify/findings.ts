import * as z from 'zod';
import { nonEmptyText } from '../validation/fields.js';

export const MAX_FINDINGS = 10;

const optionalText = z
  .string()
  .refine((text) => !text.includes('\0'), 'must not contain a NUL character')
  .nullish()
  .transform((text) => text?.trim() ?? '');

export const verifyReplySchema = z.object({
  findings: z
    .array(
      z.object({
        title: nonEmptyText.describe('The fault, in one line'),
        evidence: optionalText.describe('What you ran and saw, and what the request or the old code requires instead'),
        command: optionalText.describe('Shell text, run from the root, that fails while the fault is there'),
      }),
    )
    .max(MAX_FINDINGS)
    .describe('The real faults, worst first. Empty if there are none'),
});
export type ReportedFinding = z.infer<typeof verifyReplySchema>['findings'][number];

/** A fault that a verifier reported, and what became of it. */
export const findingSchema = z.object({
  title: z.string(),
  status: z.enum(['unconfirmed', 'open', 'fixed', 'answered']),
  evidence: z.string(),
  command: z.string().nullable(),
  output: z.string().describe('An excerpt of the output of the command, when it last failed'),
  verifier: z.string(),
});
export type Finding = z.infer<typeof findingSchema>;

const ORDER: Finding['status'][] = ['open', 'fixed', 'answered', 'unconfirmed'];

export function openFirst<T extends Pick<Finding, 'status'>>(findings: readonly T[]): T[] {
  return findings.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
}
