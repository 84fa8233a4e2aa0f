import { NO_USAGE, type Usage } from '../budget/usage.js';
import type { MergedFile } from '../landing/merge-queue.js';
import type { Comment } from '../meeting/record.js';
import type { Member } from '../meeting/roles.js';
import type { PlanTask } from '../plan/schema.js';
import type { RunContext } from '../run/context.js';
import type { TimeSpent } from '../run/time-spent.js';
import type { CandidateView } from '../verify/candidate.js';
import type { Finding } from '../verify/findings.js';

export type TaskStatus = 'pending' | 'waiting' | 'running' | 'landing' | 'landed' | 'failed' | 'skipped' | 'cancelled';

/** The results of a task so far. */
export interface TaskProgress {
  agent: string | null;
  commit: string | null;
  attempts: number;
  /** How often the change went back to its agent only because of another task. These turns are not in `attempts`. */
  collisions?: number;
  merged?: MergedFile[];
  /** The agent that verified the change. */
  verifier?: string;
  findings?: Finding[];
  candidates?: CandidateView[];
  /** The ids of the comments that its agent has been given. */
  heard?: string[];
  questions?: AskedQuestion[];
  /** Whether the request was a question, and `summary` is its answer. */
  isAnswer?: boolean;
  /** Where the task's time went. */
  time?: TimeSpent;
  error: string | null;
  /** The ref that holds work which did not land. */
  ref: string | null;
  /** The paths that the agent changed and that were held back, such as protected paths and dependency folders. */
  withheld: string[];
  /** The agents' replies, for the run's summary and for the tasks that depend on this task. */
  summary: string;
  startedAt: number | null;
  endedAt: number | null;
  usage: Usage;
}

export interface AskedQuestion {
  question: string;
  /** Null if nobody answered in time. */
  answer: string | null;
  from: string | null;
}

export function noProgress(): TaskProgress {
  const unknown = { agent: null, commit: null, error: null, ref: null, startedAt: null, endedAt: null };
  return { ...unknown, attempts: 0, withheld: [], summary: '', usage: NO_USAGE };
}

/** Work that is ready to land. `commit` has `base` as its only parent. */
export interface Change {
  base: string;
  commit: string;
  paths: string[];
}

/** Why an attempt did not land, for the next attempt and for the report. */
export interface AttemptFailure {
  kind: 'agent' | 'no_change' | 'conflict' | 'check' | 'secret' | 'findings' | 'comments' | 'takeover';
  reason: string;
  output: string;
  /** The file with the whole output of a failed check. */
  log?: string | null;
  /** Whether the cause is the work of another task. */
  isCollision?: boolean;
}

/** The note that an agent gets when it takes over a task from another agent. */
export interface Handover {
  from: string;
  reason: string;
  /** The last part of what the previous agent said and did. */
  trail: string;
}

export interface AgentSession {
  id: string;
  /** What the session has cost so far, since some CLIs report only a running total. */
  usd: number;
  input_tokens: number;
  cached_input_tokens: number;
  output_tokens: number;
}

/** Another task that is in progress, and the files that it is expected to change. */
export interface Teammate {
  task: string;
  title: string;
  paths: string[];
  /** Whether it holds an exclusive lease on these files now. */
  isExclusive?: boolean;
}

/** What a follow-up knows of the run that it revises. */
export interface EarlierRun {
  run: string;
  /** The task whose author's conversation the follow-up continues. */
  task: string | null;
  /** Oldest first, if that run was itself a follow-up. */
  requests: string[];
  replies: string;
  diff: string;
  /** Whether its changes are in the files that the follow-up starts from. */
  isPresent: boolean;
}

/** The information about a task that an agent gets in every attempt. */
export interface TaskBrief {
  context: RunContext;
  task: PlanTask;
  /** Whether a person chose the task's agent. An agent that a meeting chose can be replaced. */
  pinned: boolean;
  /** Whether `task.files` were read from the task's text, and not declared. */
  filesFromText?: boolean;
  /** The number of tasks in the longest chain that waits for this one. */
  chainLength?: number;
  /** With optimistic leases: the tasks of the run that may be worked on at the same time. */
  siblings?: Teammate[];
  /** Set while the baseline checks run beside the task, and while a person is asked about their failure. */
  baseline?: 'running' | 'failed';
  /** With `--best-of`: the number of the candidate that this workflow makes, from 1. A candidate does not land. */
  candidate?: number;
  team: Member[];
  /** The id of the meeting that agreed on the task. */
  meeting?: string | null;
  /** What the run's meetings decided. */
  agreed: string | null;
  dependencies: { id: string; title: string; commit: string | null; summary: string }[];
  comments: Comment[];
  earlierRun?: EarlierRun;
  /** How the task ended before `swarm retry`. */
  earlierFailure: { error: string; ref: string | null } | null;
}

export interface TaskResult {
  status: 'landed' | 'failed' | 'cancelled';
  progress: TaskProgress;
  /** Problems that need a person's attention, even if the task landed. */
  notes: string[];
}

/** The answer to a task's status query. */
export interface TaskReport {
  status: TaskStatus;
  progress: TaskProgress;
  waitingFor: string | null;
  /** The id of the shared workflow that the task waits on. That workflow knows the reason in more detail. */
  waitingOn: string | null;
  /** The person who has taken the task over. */
  takenOverBy?: string;
  /** The agent that is at work, if that is not the author. */
  verifier?: string;
}
