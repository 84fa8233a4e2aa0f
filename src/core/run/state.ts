import type { Budget } from '../budget/budget.js';
import { addUsage, NO_USAGE, type Usage } from '../budget/usage.js';
import type { Comment, MeetingSummary } from '../meeting/record.js';
import type { Team } from '../meeting/roles.js';
import type { PlanTask } from '../plan/schema.js';
import { BUILD, type FinishedStage, type StageDefinition } from '../stages/definitions.js';
import { noProgress, type Change, type TaskBrief, type TaskProgress } from '../task/task.js';
import type { RunContext } from './context.js';
import { addTime, type TimeSpent } from './time-spent.js';

/** Whether the user has taken a run's work. */
export type RunDelivery = 'pending' | 'applied' | 'discarded' | 'reverted';

export type RunStatus = 'queued' | 'running' | 'waiting' | 'paused' | 'completed' | 'failed' | 'cancelled';
export type Stage = 'queued' | 'roles' | 'planning' | 'approval' | 'tasks' | 'review' | 'meeting' | 'ended';

/** A request to plan and carry out, a plan to carry out, a question to discuss, or a run to revert. */
export type RunKind = 'request' | 'plan' | 'question' | 'revert';

export interface RunTask extends PlanTask {
  /** The status is `running` while the task's workflow runs. That workflow knows the detailed status. */
  status: 'pending' | 'running' | 'landed' | 'failed' | 'skipped' | 'cancelled';
  progress: TaskProgress;
  /** Whether a person chose the task's agent, in which case no other agent may take the task. */
  pinned: boolean;
  filesFromText?: TaskBrief['filesFromText'];
  /** Whether a person changed the `files` that a meeting gave the task. */
  filesEdited?: boolean;
  /** The id of the meeting that agreed on this task. */
  meeting: string | null;
  earlierFailure: TaskBrief['earlierFailure'];
  /** A change that needs no agent, only landing. */
  ready: Change | null;
}

/** All of a run's state: the input and the result of its workflow, and the record that `swarm retry` starts from. */
export interface RunState {
  version: 1;
  kind: RunKind;
  title: string;
  context: RunContext;
  /** The user's branch and its commit at submission, which is merged into the team branch. */
  source: { branch: string | null; commit: string };
  /** `--files` and `--agent`, for a request that becomes one task. */
  files: string[];
  agent: string | null;
  /** The agent that gets the work if it is available. Unlike `agent`, it may be replaced. */
  preferredAgent: string | null;
  /** The entry of humans.json that requested this run. */
  origin: { request: string; from: string } | null;
  /** The run that this one revises. */
  follows?: string;
  /** The workflow as it was defined at submission. */
  stages: StageDefinition[];
  /** The finished stages, in order. The current stage is `stages[passed.length]`. */
  passed: FinishedStage[];
  /** Whether the current stage has started. */
  stageBegun: boolean;
  /** Whether the run has its plan. */
  planned: boolean;
  /** The limits set with `--budget`. They still apply after a retry, which reads the settings again. */
  budgetFlags: Budget;
  /** `--verify` or `--no-verify`, which also still apply after a retry. */
  verifyFlag?: boolean;
  status: RunStatus;
  stage: Stage;
  error: string | null;
  team: Team | null;
  /** What the meetings so far decided. */
  agreed: string | null;
  tasks: RunTask[];
  meetings: MeetingSummary[];
  /** How many more review meetings may add tasks. */
  reviewsLeft: number;
  comments: Comment[];
  notes: string[];
  /**
   * The usage of role assignment, meetings, and the tasks that did not land in earlier passes. Other tasks record their
   * own usage.
   */
  overhead: Usage;
  /** The time outside the tasks, which record their own. */
  time?: TimeSpent;
  /** Added when the record of an ended run is read. See `withDelivery`. */
  delivery?: RunDelivery;
  /** The offset in the run's log at which this pass starts. */
  logStart: number;
  submittedAt: number;
  endedAt: number | null;
}

type Submission = Pick<RunState, 'kind' | 'title' | 'context' | 'source' | 'submittedAt'>;

export function newRun(submission: Submission & Partial<RunState>): RunState {
  return {
    version: 1,
    files: [],
    agent: null,
    preferredAgent: null,
    origin: null,
    stages: [BUILD],
    passed: [],
    stageBegun: false,
    planned: submission.kind !== 'request',
    budgetFlags: {},
    status: 'queued',
    stage: 'queued',
    error: null,
    team: null,
    agreed: null,
    tasks: [],
    meetings: [],
    reviewsLeft: 0,
    comments: [],
    notes: [],
    overhead: NO_USAGE,
    logStart: 0,
    endedAt: null,
    ...submission,
  };
}

export function pendingTask(task: PlanTask): RunTask {
  return {
    ...task,
    pinned: false,
    meeting: null,
    status: 'pending',
    progress: noProgress(),
    earlierFailure: null,
    ready: null,
  };
}

/** Creates a pending task from a task that a person wrote. The task is pinned if it names an agent. */
export function userTask(task: PlanTask): RunTask {
  return { ...pendingTask(task), pinned: task.agent !== null };
}

/** Returns the run's state for a retry, in which every task that did not land is pending again. */
export function nextPass(run: RunState, fresh: Pick<RunState, 'context' | 'source'>): RunState {
  const tasks = run.tasks.map((task): RunTask => {
    if (task.status === 'landed') return task;
    const { error, ref } = task.progress;
    const earlierFailure =
      task.progress.startedAt === null ? task.earlierFailure : { error: error ?? task.status, ref };
    return { ...task, status: 'pending', progress: noProgress(), earlierFailure };
  });
  const unlanded = run.tasks.filter(({ status }) => status !== 'landed');
  const overhead = addUsage(run.overhead, ...unlanded.map(({ progress }) => progress.usage));
  // Agents may have been removed from the settings since the last pass.
  const members = run.team?.members.filter(({ agent }) => fresh.context.agents.some(({ id }) => id === agent)) ?? [];
  const hasBegun = run.passed.length > 0 || tasks.length > 0;
  const team = run.team && members.length > 0 && hasBegun ? { ...run.team, members } : null;

  return {
    ...run,
    ...fresh,
    tasks,
    overhead,
    time: addTime(run.time, ...unlanded.map(({ progress }) => progress.time)),
    team,
    stageBegun: run.stageBegun && hasBegun,
    status: 'queued',
    stage: 'queued',
    error: null,
    notes: [],
    delivery: undefined,
    endedAt: null,
  };
}

/** Marks a run as ended. Unfinished tasks count as cancelled. */
export function endRun(
  run: RunState,
  status: 'completed' | 'failed' | 'cancelled',
  error: string | null,
  now: number,
): void {
  Object.assign(run, { status, error, stage: 'ended', endedAt: now } satisfies Partial<RunState>);
  for (const task of run.tasks) if (task.status === 'pending' || task.status === 'running') task.status = 'cancelled';
}

export function hasEnded({ status }: { status: RunStatus }): boolean {
  return status === 'completed' || status === 'failed' || status === 'cancelled';
}

export function needsPerson({ status }: { status: RunStatus }): boolean {
  return status === 'waiting' || status === 'paused';
}

export function usageOf(run: RunState): Usage {
  return addUsage(run.overhead, ...run.tasks.map((task) => task.progress.usage));
}

/** The branch's commits show what has landed, even if a crash or cancellation kept the run from recording it. */
export function markLandedTasks(run: RunState, landed: readonly { commit: string; run: string; task: string }[]): void {
  for (const { commit, run: id, task: taskId } of landed) {
    const task = id === run.context.run ? run.tasks.find((each) => each.id === taskId) : undefined;
    if (task) Object.assign(task, { status: 'landed', progress: { ...task.progress, commit, error: null } });
  }
}
