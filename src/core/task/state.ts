import type { Verification } from '../verify/state.js';
import type { AgentSession, AttemptFailure, Change, Handover, TaskBrief, TaskProgress } from './task.js';

export interface TaskState {
  progress: TaskProgress;
  /** The paths to lease: the declared files, and any other files that the agent changed. */
  paths: string[];
  /** While this is set, `paths` are only a hint, and the task leases the paths of its diff when it lands. */
  isOptimistic?: boolean;
  /** How often the change passed the checks alone, and failed them together with the work of others. */
  checkCollisions?: number;
  /** A note on why Swarm's own merge failed. The cause may be a setting. */
  refusedMerge?: string;
  /** The turns that used no attempt: those for a collision, findings, comments or an answer. */
  freeTurns?: number;
  /** The agent's question, while it waits for an answer. */
  question?: string | null;
  /** Set from a person's request to take the task over, until they have finished. */
  takeover?: { id: string; from: string } | null;
  wasTakenOver?: boolean;
  /** Absent unless the run verifies its changes. */
  verification?: Verification;
  /** With `--best-of`: whether the task has gone on with one of its candidates. */
  hasChosenCandidate?: boolean;
  /** The commit on the task's ref. */
  saved?: string | null;
  /** Set while there is work to land; otherwise an agent's turn comes next. */
  change: Change | null;
  /** Why the last attempt failed. */
  setback: AttemptFailure | null;
  session: AgentSession | null;
  /** How the last turn ended, in case another agent takes the next. */
  handover: Handover | null;
  /** The files into which conflict markers were written. */
  conflicted: string[];
  /** Whether the same agent takes the next turn, as in a repair. After a failure, another agent may take over. */
  keepAgent: boolean;
  /** The agents that failed at this task. */
  failedAgents: string[];
  /** The agents that cannot work at all. */
  unusableAgents: { id: string; reason: string }[];
  /** Counts of consecutive turns that ran out of quota with no progress, and that ended in an outage. */
  waits: { quota: number; outage: number };
  leasesLost: number;
  /** What the user should know about the latest change and its landing. Absent in the state of an earlier release. */
  notes?: string[];
  outcome: 'landed' | 'failed' | null;
}

export interface TaskInput {
  brief: TaskBrief;
  state: TaskState;
}

export function newTaskState(
  progress: TaskProgress,
  paths: string[],
  change: Change | null,
  isOptimistic: boolean,
): TaskState {
  const history = {
    conflicted: [],
    failedAgents: [],
    unusableAgents: [],
    waits: { quota: 0, outage: 0 },
    leasesLost: 0,
  };
  return {
    progress,
    paths,
    isOptimistic,
    change,
    setback: null,
    session: null,
    handover: null,
    keepAgent: false,
    outcome: null,
    ...history,
  };
}
