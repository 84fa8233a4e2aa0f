import * as z from 'zod';
import { NO_USAGE, type Usage } from '../budget/usage.js';
import { proposedTasksSchema, type PlanTask } from '../plan/schema.js';
import type { RunContext } from '../run/context.js';
import type { Position } from '../run/needs.js';
import type { Finding } from '../verify/findings.js';
import type { MeetingDefinition, MeetingKind } from './definitions.js';
import type { ChairDraft, Draft, Review } from './replies.js';
import type { Member } from './roles.js';

export type MeetingOutcome = 'consensus' | 'dissent' | 'escalated' | 'no_quorum';

export const commentSchema = z.object({
  id: z.string(),
  from: z.string(),
  content: z.string().min(1),
  /** A high-priority comment is an objection, which the next round must answer. */
  blocking: z.boolean(),
  at: z.number(),
});
export type Comment = z.infer<typeof commentSchema>;

export const decisionSchema = z.object({
  /** The id of the need that this decision answers. */
  need: z.string(),
  from: z.string(),
  approved: z.boolean(),
  reason: z.string(),
  /** The edited plan; null if the person did not edit it. */
  tasks: proposedTasksSchema.nullable(),
  /** For a rejection: whether the run plans again, instead of ending. */
  replan: z.boolean().optional(),
});
export type Decision = z.infer<typeof decisionSchema>;

/** The information that every attendee of a meeting gets. */
export interface MeetingBrief extends Pick<MeetingDefinition, 'name' | 'kind' | 'title' | 'agenda' | 'guests'> {
  id: string;
  context: RunContext;
  attendees: Member[];
  /** The state of the repository that attendees read. */
  commit: string;
  /** The files that the requester expects to change, and the agent that they prefer for the work. */
  files: string[];
  preferredAgent: string | null;
  /** What earlier meetings of the run agreed, and the tasks that have landed. */
  agreed: string | null;
  landed: LandedTask[];
  /** For a planning meeting: the plan that a person has sent back. */
  rejectedPlan?: RejectedPlan;
}

export interface RejectedPlan extends Pick<Decision, 'from' | 'reason'> {
  proposal: string | null;
  tasks: PlanTask[];
}

export interface LandedTask {
  id: string;
  prompt: string;
  commit: string | null;
  summary: string;
  /** The checks that it passed. These two are absent in a meeting of an earlier release. */
  checks?: string[];
  /** Null if it was not verified. */
  findings?: Pick<Finding, 'title' | 'status'>[] | null;
  /** Whether the meeting before this one reviewed it. */
  wasReviewed?: boolean;
}

export interface Objection {
  id: string;
  author: string;
  byPerson: boolean;
  weight: number;
  comment: string;
  evidence: string;
  wouldSettle: string;
  /** `raisedIn` and `settledIn` are round numbers. `settledIn` is null while the objection is open. */
  raisedIn: number;
  settledIn: number | null;
}

export interface Absence {
  agent: string;
  reason: string;
  /** The agent is out of quota, unreachable or not logged in, so it is left out when the quorum is calculated. */
  excused?: boolean;
}

export type Authored<T> = T & { agent: string; at: number };

export interface Round {
  number: number;
  draft: ChairDraft;
  /** Why no chair answered. If it is set, `draft` is an unchanged copy of an earlier draft. */
  chairFailure: string | null;
  /** Ids of the objections that were open when the round began. */
  considered: string[];
  reviews: Authored<Review>[];
  absent: Absence[];
  usage: Usage;
}

export interface MeetingRecord extends MeetingBrief {
  openedAt: number;
  /** Attendees and guests that did not arrive, and attendees that gave no draft. */
  absent: Absence[];
  drafts: Authored<Draft>[];
  rounds: Round[];
  objections: Objection[];
  /** `round` is the number of rounds that had ended when the comment arrived. */
  comments: (Comment & { round: number })[];
  outcome: MeetingOutcome | null;
  decision: Decision | null;
  /** The path of the minutes in the repository. */
  minutes: string | null;
  usage: Usage;
}

/** What has been said at a meeting, without the brief that its attendees get. */
export function transcriptOf(record: MeetingRecord) {
  const { title, agenda, attendees, guests, openedAt, absent, drafts, rounds, objections, comments } = record;
  return { title, agenda, attendees, guests, openedAt, absent, drafts, rounds, objections, comments };
}
export type Transcript = ReturnType<typeof transcriptOf>;

export function openRecord(brief: MeetingBrief, openedAt: number): MeetingRecord {
  const nothingYet = { absent: [], drafts: [], rounds: [], objections: [], comments: [] };
  return { ...brief, openedAt, ...nothingYet, outcome: null, decision: null, minutes: null, usage: NO_USAGE };
}

/** The summary of a meeting that is stored in the run's state. */
export interface MeetingSummary {
  id: string;
  name: string;
  kind: MeetingKind;
  /** Null while the meeting is open, or if it was cancelled. */
  outcome: MeetingOutcome | null;
  rounds: number;
  minutes: string | null;
  proposal: string | null;
  /** The objections that are open. */
  dissent: Position[];
  /** A person's decision, if the meeting was escalated. */
  decision: Pick<Decision, 'from' | 'approved' | 'reason'> | null;
}

export interface MeetingResult {
  summary: MeetingSummary;
  /** Why the run cannot act on this meeting; null when it can. */
  failure: string | null;
  /** The proposal with its amendments, open objections and any decision, for the agents that do the work. */
  agreed: string;
  tasks: PlanTask[];
  /** The ids of the comments that the meeting considered. */
  commentsHeard: string[];
  /** All of its comments, and how many of them an agent saw. The others came during its last turns. */
  comments?: { all: Comment[]; seen: number };
  /** Its last draft, if a person rejected that. */
  rejected?: RejectedPlan & Pick<Decision, 'replan'>;
  usage: Usage;
}
