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
});
export type LandingRequest = z.infer<typeof landingRequestSchema>;

export const verdictSchema = z.discriminatedUnion('outcome', [
  /** `commit` is null when the branch already had all of the change. `notes` are for the run's result. */
  z.object({ outcome: z.literal('landed'), commit: z.string().nullable(), notes: z.array(z.string()).optional() }),
  z.object({ outcome: z.literal('conflict'), paths: z.array(z.string()) }),
  /** `log` is the file with the whole output. */
  z.object({ outcome: z.literal('check_failed'), reason: z.string(), output: z.string(), log: z.string().nullish() }),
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
  applied: { ticket: string; commit: string | null }[];
  /** Changes that already have a verdict and need no check: they conflict, or they landed earlier. */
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
