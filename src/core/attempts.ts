// What a task does next after each turn and each verdict.
import type { Verdict } from './landing.js';
import { covers } from './paths/overlap.js';
import { WHOLE_REPOSITORY } from './paths/normalize.js';
import type { AgentProfile } from './settings.js';
import type { AgentSession, Change, Setback, TaskBrief, TaskProgress } from './task.js';
import { clip, list, unique } from './text.js';
import type { WorkResult } from './turns.js';
import { workRef } from './ids.js';
import { addUsage } from './usage.js';

export interface TaskState {
  progress: TaskProgress;
  /** What to lease: the declared files, and any others that the agent turned out to change. */
  paths: string[];
  /** Set while there is work to land; otherwise an agent's turn comes next. */
  change: Change | null;
  setback: Setback | null;
  session: AgentSession | null;
  conflicted: string[];
  /** Whether the last agent goes on, as it does for a repair. After a failure another may take over. */
  keepAgent: boolean;
  /** Agents that failed at this task, and those that cannot work at all. */
  failedAgents: string[];
  unusableAgents: string[];
  quotaWaits: number;
  leasesLost: number;
  outcome: 'landed' | 'failed' | null;
}

export function newTaskState(progress: TaskProgress, paths: string[], change: Change | null): TaskState {
  const history = { conflicted: [], failedAgents: [], unusableAgents: [], quotaWaits: 0, leasesLost: 0 };
  return { progress, paths, change, setback: null, session: null, keepAgent: false, outcome: null, ...history };
}

/** The agents that may take the next turn. */
export function eligibleAgents({ context, task, team }: TaskBrief, state: TaskState): AgentProfile[] {
  const required = task.agent ?? (state.keepAgent ? state.progress.agent : null);
  const isEligible = (id: string) =>
    required === null ? team.length === 0 || team.some(({ agent }) => agent === id) : id === required;
  const usable = context.agents.filter(({ id }) => isEligible(id) && !state.unusableAgents.includes(id));
  const untried = usable.filter(({ id }) => !state.failedAgents.includes(id));
  return untried.length > 0 ? untried : usable;
}

export function recordTurn(state: TaskState, brief: TaskBrief, agent: string, result: WorkResult): void {
  const { context, task } = brief;
  const { failure, withheld } = result;
  const { progress } = state;
  progress.usage = addUsage(progress.usage, result.usage);
  progress.ref = result.saved ? workRef(context.run, task.id, context.pass) : null;
  progress.withheld = withheld.slice(0, 50);
  state.session = result.session;
  state.conflicted = result.conflicted;
  state.keepAgent = failure === null || failure.kind === 'interrupted';
  state.quotaWaits = failure?.kind === 'quota' ? state.quotaWaits + 1 : 0;

  if (failure?.kind === 'unusable') {
    state.unusableAgents.push(agent);
    if (eligibleAgents(brief, state).length === 0) giveUp(state, `${agent} ${failure.reason}`);
  }
  if (failure && failure.kind !== 'failed') return;

  progress.attempts++;
  progress.summary = result.summary;
  const setback = setbackIn(result, agent, task.no_change);
  if (setback) {
    if (setback.kind !== 'conflict') {
      Object.assign(state, { failedAgents: unique([...state.failedAgents, agent]), keepAgent: false });
    }
    recordSetback(state, brief, setback);
  } else {
    state.change = result.change;
  }
}

function setbackIn(
  { failure, unresolved, change, withheld, summary }: WorkResult,
  agent: string,
  mayChangeNothing: boolean,
): Setback | null {
  if (failure) return { kind: 'agent', reason: `${agent} ${failure.reason}`, output: failure.output };
  if (unresolved.length > 0) {
    return { kind: 'conflict', reason: `conflict markers remain in ${list(unresolved)}`, output: '' };
  }
  if (change.paths.length > 0 || mayChangeNothing) return null;
  const what = withheld.length > 0 ? `only protected paths (${list(withheld)})` : 'nothing';
  return { kind: 'no_change', reason: `${agent} changed ${what}`, output: summary };
}

export function recordVerdict(state: TaskState, brief: TaskBrief, verdict: Verdict): void {
  switch (verdict.outcome) {
    case 'landed':
      state.outcome = 'landed';
      Object.assign(state.progress, { commit: verdict.commit, error: null });
      if (state.progress.withheld.length === 0) state.progress.ref = null;
      return;
    case 'conflict':
      recordSetback(state, brief, {
        kind: 'conflict',
        reason: `conflicts with ${brief.context.branch} in ${list(verdict.paths)}`,
        output: '',
      });
      return;
    case 'check_failed':
      recordSetback(state, brief, { kind: 'check', reason: verdict.reason, output: verdict.output });
      return;
    case 'error':
      giveUp(state, `could not land: ${verdict.reason}`);
      return;
    case 'fenced':
    case 'withdrawn':
      // The change is still good, and is offered again under the next lease.
      return;
  }
}

function recordSetback(state: TaskState, { context }: TaskBrief, setback: Setback): void {
  state.setback = setback;
  state.change = null;
  // A change that no agent made, such as a revert, has nobody to repair it.
  const hasAuthor = state.progress.agent !== null;
  if (hasAuthor && state.progress.attempts < context.limits.attempts) return;
  const lastWords = setback.output.trim().split('\n').slice(-8).join('\n');
  giveUp(state, lastWords ? `${setback.reason}\n${clip(lastWords, 600)}` : setback.reason);
}

/** Losing a lease is no fault of the agent's. But a limit shorter than the work would repeat it, and its cost, for ever. */
export function recordLostLease(state: TaskState, { context }: TaskBrief, reason: string): void {
  if (state.outcome === null && ++state.leasesLost > context.limits.attempts) {
    giveUp(
      state,
      `lost its lease ${state.leasesLost} times, last because ${reason}; see limits.lease_hold and limits.lease_ttl`,
    );
  }
}

export function giveUp(state: TaskState, error: string): void {
  state.outcome = 'failed';
  state.progress.error = error;
}

/** Each wait for quota is twice the last, up to 16 times the first. */
export function quotaWaitMs(state: TaskState, { context }: TaskBrief): number {
  return context.limits.quota_wait * 2 ** Math.min(state.quotaWaits - 1, 4);
}

const MAX_EXTRA_PATHS = 100;

/** What a lease lacks to cover `changed`. Many files are asked for by their top folders, to keep the table small. */
export function pathsOutside(leased: readonly string[], changed: readonly string[]): string[] {
  if (leased.includes(WHOLE_REPOSITORY)) return [];
  const outside = changed.filter((file) => !leased.some((pattern) => covers(pattern, file)));
  if (outside.length <= MAX_EXTRA_PATHS) return outside;
  const folders = unique(outside.map((file) => file.replace(/\/.*/s, '/**')));
  return folders.length <= MAX_EXTRA_PATHS ? folders : [WHOLE_REPOSITORY];
}
