import * as z from 'zod';

/** One task's change in the merge queue. */
export const landingRequestSchema = z.object({
  /** The unique id of this request. */
  ticket: z.string(),
  workflow: z.string(),
  run: z.string(),
  task: z.string(),
  /** The fencing token of the lease under which the change was made. */
  token: z.number(),
  base: z.string(),
  commit: z.string(),
  message: z.string(),
  /** The ref to delete after the change has landed. */
  ref: z.string().nullable(),
  setup: z.array(z.string()),
  checks: z.array(z.string()),
  checkLimitMs: z.number().positive(),
  /** Whether insertions of both sides are merged, and equal replacements count as a conflict. */
  isOptimistic: z.boolean().optional(),
  /** The setting `merge.regenerate`. */
  generators: z.record(z.string(), z.string()).optional(),
});
export type LandingRequest = z.infer<typeof landingRequestSchema>;
export type ChangeToCheck = Omit<LandingRequest, 'ticket' | 'token'>;

/** A file that git could not merge, and how Swarm merged it. */
export const mergedFileSchema = z.object({ path: z.string(), by: z.enum(['insertions', 'regenerate']) });
export type MergedFile = z.infer<typeof mergedFileSchema>;

/** `log` is the file with the whole output. */
const checkFailureSchema = z.object({ reason: z.string(), output: z.string(), log: z.string().nullish() });
export type CheckFailure = z.infer<typeof checkFailureSchema>;

export const verdictSchema = z.discriminatedUnion('outcome', [
  /** `commit` is null when the branch already had all of the change. `notes` are for the run's result. */
  z.object({
    outcome: z.literal('landed'),
    commit: z.string().nullable(),
    notes: z.array(z.string()).optional(),
    merged: z.array(mergedFileSchema).optional(),
  }),
  /** `refused` is set if Swarm tried to merge the files itself, and a check or a generator failed. */
  z.object({ outcome: z.literal('conflict'), paths: z.array(z.string()), refused: checkFailureSchema.optional() }),
  /** With `passesAlone`, the checks pass on the commit that the agent started from plus the change. */
  checkFailureSchema.extend({ outcome: z.literal('check_failed'), passesAlone: z.boolean().optional() }),
  z.object({ outcome: z.literal('fenced') }),
  z.object({ outcome: z.literal('withdrawn') }),
  z.object({ outcome: z.literal('error'), reason: z.string() }),
]);
export type Verdict = z.infer<typeof verdictSchema>;

/** The checks refuse a batch with a verdict, or pass it with notes, such as on a flaky test. */
export type CheckOutcome = Verdict | { outcome: 'passed'; notes: string[] };

/** A batch of changes applied on top of the branch's tip, one commit each. The branch has not moved yet. */
export interface Candidate {
  tip: string;
  head: string;
  applied: { ticket: string; commit: string | null; merged?: MergedFile[] }[];
  /** Changes that already have a verdict and need no check: they conflict, or they landed earlier. A change that is in neither list waits for the next candidate. */
  settled: { ticket: string; verdict: Verdict }[];
  /** For the results of the runs, if the candidate lands. */
  notes?: string[];
}

/** The result of trying to move the branch to a candidate's head. */
export type Advance =
  | { outcome: 'advanced' }
  | { outcome: 'moved' }
  | { outcome: 'fenced'; tickets: string[] }
  | { outcome: 'checked_out'; worktree: string };
