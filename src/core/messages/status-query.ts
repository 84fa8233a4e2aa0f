// The status query, and what each kind of workflow answers to it.
import type { Usage } from '../budget/usage.js';
import type { Lease, LeaseRequest } from '../leases/lease-table.js';
import type { Authored, MeetingSummary, Transcript } from '../meeting/record.js';
import type { ChairDraft, Review } from '../meeting/replies.js';
import type { Need } from '../run/needs.js';
import type { ProjectTable } from '../scheduling/project-table.js';
import type { TaskReport } from '../task/task.js';
import type { RunView } from '../views/run-view.js';

/** Each workflow answers this one query. */
export const STATUS_QUERY = 'status';

/** The wrapper tells the codec that no history will refer to this payload, so that a long one need not be stored. */
export interface StatusAnswer<Kind extends keyof StatusOf> {
  status_answer: StatusOf[Kind];
}

/** The workflows that wait on a shared workflow, each with the reason. */
export interface Waits {
  /** The project adds what each request is for, and the limits of the budget that must be raised for it. */
  waits: { workflow: string; reason: string; purpose?: string; limits?: string[] }[];
}

export interface StatusOf {
  project: Waits & ProjectTable;
  run: RunView;
  meeting: {
    summary: MeetingSummary;
    run: string;
    attendees: string[];
    guests: string[];
    expected: string[];
    arrived: string[];
    waitingFor: string | null;
    need: Need | null;
    usage: Usage;
    transcript: Transcript;
  };
  round: { waitingFor: string | null; usage: Usage; draft: ChairDraft | null; reviews: Authored<Review>[] };
  task: TaskReport & { run: string; task: string };
  /** Advisory leases block nobody, so they are not listed among those that are `held`. */
  leases: { branch: string; held: Lease[]; advisory?: Lease[]; waits: (LeaseRequest & { reason: string })[] };
  landing: Waits;
}

export function allLeases(status: StatusOf['leases'] | undefined): Lease[] {
  return [...(status?.held ?? []), ...(status?.advisory ?? [])];
}
