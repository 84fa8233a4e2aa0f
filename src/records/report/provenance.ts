// Records why a run did what it did. The file can be committed, so `swarm why` works in every clone.
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import type { RunState } from '../../core/run/state.js';
import { findingSchema } from '../../core/verify/findings.js';

const text = z.string();
const positionSchema = z.object({ who: text, comment: text, evidence: text, would_settle: text });
const meetingSchema = z.object({
  id: text,
  name: text,
  outcome: text.nullable(),
  minutes: text.nullable(),
  proposal: text.nullable(),
  dissent: z.array(positionSchema),
  decision: z.object({ from: text, approved: z.boolean(), reason: text }).nullable(),
});

const provenanceSchema = z.object({
  run: text,
  status: text,
  request: text,
  origin: z.object({ request: text, from: text }).nullable(),
  meetings: z.array(meetingSchema),
  tasks: z.array(
    z.object({
      id: text,
      prompt: text,
      summary: text,
      meeting: text.nullable(),
      findings: z.array(findingSchema).default([]),
    }),
  ),
});
export type Provenance = z.infer<typeof provenanceSchema>;

export function provenancePath(run: string): string {
  return `.doc/reports/${run}.json`;
}

export function provenanceOf({ context, status, origin, meetings, tasks }: RunState): Provenance {
  return provenanceSchema.parse({
    ...{ run: context.run, status, request: context.request, origin, meetings },
    tasks: tasks.map(({ id, prompt, meeting, progress }) => ({
      id,
      prompt,
      meeting,
      summary: progress.summary,
      findings: progress.findings,
    })),
  });
}

export function parseProvenance(json: string): Provenance | undefined {
  return parseJson(provenanceSchema, json);
}
