import { NO_USAGE, type Usage } from '../budget/usage.js';
import type { Comment } from '../meeting/record.js';
import type { Member } from '../meeting/roles.js';
import type { PlanTask } from '../plan/schema.js';
import type { RunContext } from '../run/context.js';

export type TaskStatus = 'pending' | 'waiting' | 'running' | 'landing' | 'landed' | 'failed' | 'skipped' | 'cancelled';

/** What has come of a task so far. */
export interface TaskProgress {
  agent: string | null;
  commit: string | null;
  attempts: number;
  error: string | null;
  /** The ref that holds work which did not land. */
  ref: string | null;
  /** Protected paths that the agent changed, and that were left out. */
  withheld: string[];
  /** The agent's own account, for the tasks that depend on this one. */
  summary: string;
  startedAt: number | null;
  endedAt: number | null;
  usage: Usage;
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
  kind: 'agent' | 'no_change' | 'conflict' | 'check' | 'secret';
  reason: string;
  output: string;
}

/** What an agent is told when it takes a task over from another. */
export interface Handover {
  from: string;
  reason: string;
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

/** All that an agent is told about a task, whichever attempt this is. */
export interface TaskBrief {
  context: RunContext;
  task: PlanTask;
  /** Whether a person named its agent. An owner whom a meeting chose can be replaced. */
  pinned: boolean;
  team: Member[];
  agreed: string | null;
  dependencies: { id: string; title: string; commit: string | null; summary: string }[];
  comments: Comment[];
  /** How the task ended before `swarm retry`. */
  earlierFailure: { error: string; ref: string | null } | null;
}

export interface TaskResult {
  status: 'landed' | 'failed' | 'cancelled';
  progress: TaskProgress;
  /** What a person should see to, even if the task landed. */
  notes: string[];
}

/** The answer to a task's status query. */
export interface TaskReport {
  status: TaskStatus;
  progress: TaskProgress;
  waitingFor: string | null;
  /** The shared workflow that it waits on, which knows the reason in more detail. */
  waitingOn: string | null;
}
