// The JSON that interfaces print. Scripts rely on it: fields may be added, never renamed or removed.
import type { Budget } from '../budget/budget.js';
import type { Usage } from '../budget/usage.js';
import type { MergedFile } from '../landing/merge-queue.js';
import type { MeetingSummary } from '../meeting/record.js';
import { viewOfComments, type CommentView } from '../run/comments.js';
import { deliveryOf } from '../run/delivery.js';
import type { Need } from '../run/needs.js';
import {
  usageOf,
  type RunDelivery,
  type RunKind,
  type RunState,
  type RunStatus,
  type RunTask,
  type Stage,
} from '../run/state.js';
import type { Priority } from '../scheduling/priority.js';
import type { StageDefinition } from '../stages/definitions.js';
import { formatSummary, summarize, type SummarySection } from '../summary/summary.js';
import type { AskedQuestion, TaskReport, TaskStatus } from '../task/task.js';
import { headline, list } from '../text.js';
import type { CallClass } from '../turns/call-classes.js';
import type { CandidateView } from '../verify/candidate.js';
import { openFirst, type Finding } from '../verify/findings.js';
import { viewOfTime, type TimeView } from './time-view.js';

export type MeetingView = MeetingSummary;

export interface TaskView {
  id: string;
  status: TaskStatus;
  agent: string | null;
  commit: string | null;
  attempts: number;
  /** How often the change went back to its agent only because of another task. */
  collisions: number;
  /** The files that git could not merge, and that Swarm merged without an agent. */
  merged: MergedFile[];
  /** The agent that verified the change; null if none has. */
  verifier: string | null;
  findings: Finding[];
  /** Empty without `--best-of`. */
  candidates: CandidateView[];
  /** The questions of its agent that are no longer open. */
  questions: AskedQuestion[];
  /** The person who is working in its worktree now. */
  taken_over_by: string | null;
  error: string | null;
  title: string;
  files: string[];
  after: string[];
  waiting_for: string | null;
  /** The git ref that holds work which did not land. */
  ref: string | null;
  withheld: string[];
  started_at: string | null;
  ended_at: string | null;
}

export interface StageView {
  name: string;
  kind: StageDefinition['kind'];
  /** `current` also marks the stage at which a failed or cancelled run stopped. */
  status: 'done' | 'skipped' | 'current' | 'pending';
  milestone: string | null;
  ended_at: string | null;
}

export interface RunView {
  run: string;
  status: RunStatus;
  branch: string;
  waiting_for: string | null;
  tasks: TaskView[];
  meetings: MeetingView[];
  usage: Usage;
  time: TimeView | null;
  kind: RunKind;
  title: string;
  priority: Priority;
  origin: RunState['origin'];
  stage: Stage;
  stages: StageView[];
  /** Set while the run's status is `waiting`, or while a full disk has paused the run. */
  needs: Need | null;
  error: string | null;
  team: { agent: string; role: string; weight: number; reason: string }[];
  roles_assigned_by: 'model' | 'rule' | null;
  notes: string[];
  /** What the run did, as text and in parts. Null and empty until the run has ended. */
  summary: string | null;
  summary_sections: SummarySection[];
  comments: CommentView[];
  /** The run that this one revises. */
  follows: string | null;
  /** Whether the user has taken the run's work. Null while nothing has landed. */
  delivery: RunDelivery | null;
  class: CallClass | null;
  budget: Budget;
  /** The limits of `budget` that block some of the run's work. */
  budget_reached: string[];
  /** The path of the report in the repository, once the run has ended. */
  report: string | null;
  submitted_at: string;
  ended_at: string | null;
}

export function viewOfRun(run: RunState, waitingFor: string | null = null, needs: Need | null = null): RunView {
  const landed = new Set(run.tasks.filter((task) => task.status === 'landed').map((task) => task.id));
  const sections = run.endedAt === null ? null : summarize(run);
  return {
    run: run.context.run,
    status: run.status,
    branch: run.context.branch,
    waiting_for: waitingFor,
    tasks: run.tasks.map((task) => viewOfTask(task, landed)),
    meetings: run.meetings,
    usage: usageOf(run),
    time: viewOfTime(run),
    kind: run.kind,
    title: run.title,
    priority: run.context.priority,
    origin: run.origin,
    stage: run.stage,
    stages: viewOfStages(run),
    needs,
    error: run.error,
    team: (run.team?.members ?? []).map(({ agent, role, weight, reason }) => ({ agent, role, weight, reason })),
    roles_assigned_by: run.team?.assignedBy ?? null,
    notes: run.notes,
    summary: sections && formatSummary(sections, run.context.language),
    summary_sections: sections ?? [],
    comments: viewOfComments(run),
    follows: run.follows ?? null,
    delivery: deliveryOf(run),
    class: run.context.class,
    budget: run.context.budget,
    budget_reached: [],
    report: run.endedAt === null ? null : reportPath(run.context.run),
    submitted_at: new Date(run.submittedAt).toISOString(),
    ended_at: timestamp(run.endedAt),
  };
}

/** The findings of all tasks, the open ones first. */
export function findingsOf({ tasks }: Pick<RunView, 'tasks'>): (Finding & { task: string })[] {
  return openFirst(tasks.flatMap(({ id, findings }) => findings.map((finding) => ({ ...finding, task: id }))));
}

export function reportPath(run: string): string {
  return `.doc/reports/${run}.md`;
}

function viewOfStages({ stages, passed, stageBegun }: RunState): StageView[] {
  return stages.map(({ name, kind, milestone }, index) => {
    const finished = passed[index];
    const unfinishedStatus = index === passed.length && stageBegun ? 'current' : 'pending';
    return {
      name,
      kind,
      status: finished ? (finished.skipped ? 'skipped' : 'done') : unfinishedStatus,
      milestone,
      ended_at: timestamp(finished?.at ?? null),
    };
  });
}

function viewOfTask(task: RunTask, landed: ReadonlySet<string>): TaskView {
  const missing = task.status === 'pending' ? task.after.filter((id) => !landed.has(id)) : [];
  const waitingFor = missing.length > 0 ? `${list(missing, 3)} to land` : null;
  const fixed = { id: task.id, title: headline(task.prompt), files: task.files, after: task.after, agent: task.agent };
  return withReport(fixed, { status: task.status, progress: task.progress, waitingFor });
}

export function withReport(
  { id, title, files, after, agent }: Pick<TaskView, 'id' | 'title' | 'files' | 'after' | 'agent'>,
  { status, progress, waitingFor, takenOverBy }: Omit<TaskReport, 'waitingOn'>,
): TaskView {
  const { commit, attempts, collisions = 0, merged = [], error, ref, withheld } = progress;
  return {
    id,
    status,
    agent: progress.agent ?? agent,
    commit,
    attempts,
    collisions,
    merged,
    verifier: progress.verifier ?? null,
    findings: progress.findings ?? [],
    candidates: progress.candidates ?? [],
    questions: progress.questions ?? [],
    taken_over_by: takenOverBy ?? null,
    error,
    title,
    files,
    after,
    waiting_for: waitingFor,
    ref,
    withheld,
    started_at: timestamp(progress.startedAt),
    ended_at: timestamp(progress.endedAt),
  };
}

export function timestamp(time: number | null): string | null {
  return time === null ? null : new Date(time).toISOString();
}
