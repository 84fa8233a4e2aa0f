// What a task does next after each turn and each verdict.
import { addUsage } from '../budget/usage.js';
import { shortOutput } from '../checks/short-output.js';
import { idsOf, workRef } from '../ids.js';
import type { Verdict } from '../landing/merge-queue.js';
import { WHOLE_REPOSITORY } from '../paths/normalize.js';
import { covers } from '../paths/overlap.js';
import type { AgentProfile } from '../settings/settings.js';
import { clip, headline, list, unique } from '../text.js';
import { isTransient, MAX_OUTAGE_WAITS, nextRetryTime, usesAttempt, type TurnFailure } from '../turns/failures.js';
import type { WorkRequest, WorkResult } from '../turns/requests.js';
import type { AgentSession, AttemptFailure, Change, Handover, TaskBrief, TaskProgress } from './task.js';

export interface TaskState {
  progress: TaskProgress;
  /** The paths to lease: the declared files, and any other files that the agent changed. */
  paths: string[];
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

export function newTaskState(progress: TaskProgress, paths: string[], change: Change | null): TaskState {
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
    change,
    setback: null,
    session: null,
    handover: null,
    keepAgent: false,
    outcome: null,
    ...history,
  };
}

/** The intended agents for the next turn, and the fallback agents (`standIns`) for when none of them can work. */
export function eligibleAgents(
  { context, task, team, pinned }: TaskBrief,
  { keepAgent, progress, unusableAgents, failedAgents }: TaskState,
): { agents: AgentProfile[]; standIns: AgentProfile[] } {
  const usable = context.agents.filter(
    ({ id }) => !idsOf(unusableAgents).includes(id) && (!pinned || id === task.agent),
  );
  const owner = keepAgent ? progress.agent : task.agent;
  const members = usable.filter(({ id }) => team.some(({ agent }) => agent === id));
  const intended = [usable.filter(({ id }) => id === owner), members].find((group) => group.length > 0) ?? usable;
  const untried = intended.filter(({ id }) => !failedAgents.includes(id));
  const agents = untried.length > 0 ? untried : intended;
  return { agents, standIns: unique([...members, ...usable]).filter((agent) => !agents.includes(agent)) };
}

/** Only the same agent can resume a session. A different agent gets a handover note instead. */
export function startTurn(
  state: TaskState,
  brief: TaskBrief,
  agent: string,
  now: number,
): Omit<WorkRequest, 'lease' | 'sent'> {
  const { progress, paths, setback, conflicted } = state;
  const [session, handover] = agent === progress.agent ? [state.session, null] : [null, state.handover];
  progress.agent = agent;
  progress.startedAt ??= now;
  return { brief, agent, attempt: progress.attempts + 1, paths, setback, handover, session, conflicted };
}

export function describeTurn({
  brief,
  agent,
  attempt,
  setback,
  handover,
}: Omit<WorkRequest, 'lease' | 'sent'>): string {
  if (setback) return `${agent} tries again (attempt ${attempt} of ${brief.context.limits.attempts})`;
  return handover ? `${agent} takes over from ${handover.from}` : `${agent} starts: ${headline(brief.task.prompt)}`;
}

export function recordTurn(state: TaskState, brief: TaskBrief, agent: string, result: WorkResult): void {
  const { context, task } = brief;
  const { failure, withheld } = result;
  const { progress } = state;
  progress.usage = addUsage(progress.usage, result.usage);
  if (result.saved) progress.ref = workRef(context.run, task.id, context.pass);
  progress.withheld = withheld.slice(0, 50);
  state.notes = result.notes ?? [];
  state.session = result.session;
  state.conflicted = result.conflicted;
  state.handover = { from: agent, reason: failure?.reason ?? 'had finished its turn', trail: result.trail };
  state.keepAgent = failure === null || !usesAttempt(failure.kind);

  if (!failure || !isTransient(failure.kind)) state.waits = { quota: 0, outage: 0 };
  else if (result.usage.output_tokens > 0) state.waits.quota = 0;
  if (failure && !usesAttempt(failure.kind)) {
    recordUnavailableAgent(state, brief, agent, failure);
    return;
  }

  progress.attempts++;
  progress.summary = result.summary;
  const attemptFailure = attemptFailureIn(result, agent, task.no_change);
  if (attemptFailure) {
    if (attemptFailure.kind !== 'conflict' && attemptFailure.kind !== 'secret') {
      Object.assign(state, { failedAgents: unique([...state.failedAgents, agent]), keepAgent: false });
    }
    recordAttemptFailure(state, brief, attemptFailure);
  } else {
    state.change = result.change;
  }
}

/** A turn in which the agent was unable to work does not count as an attempt. */
function recordUnavailableAgent(
  state: TaskState,
  brief: TaskBrief,
  agent: string,
  { kind, reason }: TurnFailure,
): void {
  if (isTransient(kind)) state.waits[kind]++;
  if (kind !== 'unusable' && state.waits.outage <= MAX_OUTAGE_WAITS) return;
  state.unusableAgents.push({ id: agent, reason: `${agent} ${reason}` });
  state.waits.outage = 0;
  if (eligibleAgents(brief, state).agents.length === 0) {
    failTask(state, state.unusableAgents.map((each) => each.reason).join('\n'));
  }
}

/** The cooldown for an agent whose turn just ended with `failure`; undefined if the agent needs no cooldown. */
export function cooldownAfter(
  state: TaskState,
  { context }: TaskBrief,
  failure: TurnFailure | null,
  now: number,
): { until: number; reason: string } | undefined {
  if (!failure || !isTransient(failure.kind) || state.waits[failure.kind] === 0) return undefined;
  const until = nextRetryTime(failure, state.waits[failure.kind] - 1, context.limits.quota_wait, now);
  return { until, reason: clip(failure.reason, 300) };
}

function attemptFailureIn(
  { failure, leaks, unresolved, change, withheld, summary, notes = [] }: WorkResult,
  agent: string,
  mayChangeNothing: boolean,
): AttemptFailure | null {
  if (failure) return { kind: 'agent', reason: `${agent} ${failure.reason}`, output: failure.output };
  if (leaks.length > 0) return { kind: 'secret', reason: `its change holds the value of ${list(leaks)}`, output: '' };
  if (unresolved.length > 0) {
    return { kind: 'conflict', reason: `conflict markers remain in ${list(unresolved)}`, output: '' };
  }
  if (change.paths.length > 0 || mayChangeNothing) return null;
  if (notes.length > 0) {
    return { kind: 'no_change', reason: `${agent} changed nothing that can land`, output: notes.join('\n') };
  }
  const what = withheld.length > 0 ? `only protected paths (${list(withheld)})` : 'nothing';
  return { kind: 'no_change', reason: `${agent} changed ${what}`, output: summary };
}

export function recordVerdict(state: TaskState, brief: TaskBrief, verdict: Verdict): void {
  switch (verdict.outcome) {
    case 'landed':
      state.outcome = 'landed';
      Object.assign(state.progress, { commit: verdict.commit, error: null });
      state.notes = [...(state.notes ?? []), ...(verdict.notes ?? [])];
      if (state.progress.withheld.length === 0) state.progress.ref = null;
      return;
    case 'conflict':
      recordAttemptFailure(state, brief, {
        kind: 'conflict',
        reason: `conflicts with ${brief.context.branch} in ${list(verdict.paths)}`,
        output: '',
      });
      return;
    case 'check_failed':
      recordAttemptFailure(state, brief, {
        kind: 'check',
        reason: verdict.reason,
        output: verdict.output,
        log: verdict.log,
      });
      return;
    case 'error':
      failTask(state, `could not land: ${verdict.reason}`);
      return;
    case 'fenced':
    case 'withdrawn':
      // The change is still good, and is offered again under the next lease.
      return;
  }
}

function recordAttemptFailure(state: TaskState, { context }: TaskBrief, attemptFailure: AttemptFailure): void {
  state.setback = attemptFailure;
  state.change = null;
  // A change that no agent made, such as a revert, has no agent to repair it.
  const hasAuthor = state.progress.agent !== null;
  if (hasAuthor && state.progress.attempts < context.limits.attempts) return;
  const { kind, reason, output } = attemptFailure;
  const shown =
    kind === 'check' ? shortOutput(attemptFailure, 900) : clip(output.trim().split('\n').slice(-8).join('\n'), 600);
  failTask(state, shown ? `${reason}\n${shown}` : reason);
}

/**
 * A lost lease is not the agent's fault, so it uses no attempt. Losses are still limited: if the lease limit is shorter
 * than the work, the work and its cost would repeat forever.
 */
export function recordLostLease(state: TaskState, { context }: TaskBrief, reason: string): void {
  if (state.outcome === null && ++state.leasesLost > context.limits.attempts) {
    failTask(
      state,
      `lost its lease ${state.leasesLost} times, most recently because ${reason}; see limits.lease_hold and limits.lease_ttl`,
    );
  }
}

export function failTask(state: TaskState, error: string): void {
  state.outcome = 'failed';
  state.progress.error = error;
}

const MAX_EXTRA_PATHS = 100;

/**
 * The paths that a lease must add to cover `changed`. If there are many files, their top-level folders are returned
 * instead, to keep the lease table small.
 */
export function pathsOutside(leased: readonly string[], changed: readonly string[]): string[] {
  if (leased.includes(WHOLE_REPOSITORY)) return [];
  const outside = changed.filter((file) => !leased.some((pattern) => covers(pattern, file)));
  if (outside.length <= MAX_EXTRA_PATHS) return outside;
  const folders = unique(outside.map((file) => file.replace(/\/.*/s, '/**')));
  return folders.length <= MAX_EXTRA_PATHS ? folders : [WHOLE_REPOSITORY];
}
