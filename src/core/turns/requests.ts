// The requests that workflows send to agents, and their results.
import type { Usage } from '../budget/usage.js';
import type { MeetingBrief, MeetingRecord } from '../meeting/record.js';
import type { ChairDraft } from '../meeting/replies.js';
import type { Member } from '../meeting/roles.js';
import type { RunState } from '../run/state.js';
import type { AgentSession, AskedQuestion, AttemptFailure, Change, Handover, TaskBrief } from '../task/task.js';
import type { Finding } from '../verify/findings.js';
import type { FailureKind, TurnFailure } from './failures.js';

export interface WorkRequest {
  brief: TaskBrief;
  agent: string;
  /** Rises with each repair. Of the earlier turns that it counts, `freeTurns` did not use an attempt. */
  attempt: number;
  freeTurns?: number;
  /** Whether the agent may end its turn with a question to a person. */
  mayAsk?: boolean;
  /** The ids of the comments that earlier turns were given. */
  heard?: string[];
  /** The agent's earlier questions. */
  questions?: AskedQuestion[];
  /** The findings that this turn must repair. */
  findings?: Finding[];
  /** The commit to work on, if that is not the tip of the team branch. */
  base?: string;
  /** The ticket of the lease, for which the turn sends heartbeats. */
  lease: string;
  /** For a turn on another host: the commits that the host must fetch first. */
  sent: { tip: string; saved: string | null } | null;
  /** What the lease covers now. */
  paths: string[];
  /** Whether `paths` are only a hint. */
  isOptimistic?: boolean;
  /** Why the previous attempt failed. */
  setback: AttemptFailure | null;
  handover: Handover | null;
  session: AgentSession | null;
  /** The files into which conflict markers were written. */
  conflicted: string[];
}

export interface WorkResult {
  failure: TurnFailure | null;
  summary: string;
  /** The last part of what the agent said and did, for an agent that takes over. */
  trail: string;
  usage: Usage;
  session: AgentSession | null;
  /** The change that may land. It has no paths if nothing was changed. */
  change: Change;
  /** The commit on the task's ref; null if nothing is saved. */
  saved: string | null;
  /** The names of the secrets whose values the change adds. */
  leaks: string[];
  /** The paths that the agent changed, and that were held back from `change`. */
  withheld: string[];
  /** Why files were held back, and which tests were deleted. Absent in a history of an earlier release. */
  notes?: string[];
  conflicted: string[];
  /** The files of `conflicted` that still contain conflict markers. */
  unresolved: string[];
  /** The agent's question to a person. */
  question?: string | null;
  /** The ids of the comments that reached the agent during its turn. */
  heard?: string[];
  /** Whether the reply answers a request that was a question. */
  isAnswer?: boolean;
}

/** `agent` is the one whose conversation the person opens; null if the task has had no turn. */
export type TakeoverRequest = Pick<WorkRequest, 'brief' | 'attempt' | 'paths' | 'session' | 'conflicted'> & {
  id: string;
  agent: string | null;
};

/** The work is not finished if the person's terminal was closed. */
export type TakeoverResult = WorkResult & { isFinished: boolean };

export interface VerifyRequest {
  brief: TaskBrief;
  agent: string;
  change: Change;
  /** The author's reply. */
  summary: string;
  questions?: AskedQuestion[];
}

/** A structured reply, or the reason that there is none. */
export type Answer<T> = { usage: Usage } & ({ reply: T } | NoReply);

export interface NoReply {
  reply: null;
  reason: string;
  kind: FailureKind;
  retryAt?: number;
}

/** The state of a meeting as a round begins. */
export type Discussion = MeetingBrief & Pick<MeetingRecord, 'absent' | 'drafts' | 'rounds' | 'objections' | 'comments'>;

export interface DraftRequest {
  brief: MeetingBrief;
  member: Member;
  comments: Discussion['comments'];
}

export interface ReviewRequest {
  discussion: Discussion;
  member: Member;
  draft: ChairDraft;
}

export type RolesRequest = Pick<RunState, 'context' | 'files' | 'preferredAgent' | 'stages'> & { commit: string };

export interface TurnOutcome extends TurnResult {
  usage: Usage;
  session: AgentSession | null;
  /** The last part of what the agent said and did. */
  trail: string;
  /** Set if the reply tells of something that the sandbox stopped. It names the setting that would allow it. */
  blockedBy?: string;
}

export interface TurnResult {
  failure: TurnFailure | null;
  reply: string;
}
