// What a task does next after each turn.
import { addUsage } from '../budget/usage.js';
import { shortOutput } from '../checks/short-output.js';
import { workName, workRef } from '../ids.js';
import { clip, headline, list, paragraphs, unique } from '../text.js';
import { isTransient, MAX_OUTAGE_WAITS, nextRetryTime, usesAttempt, type TurnFailure } from '../turns/failures.js';
import type { WorkRequest, WorkResult } from '../turns/requests.js';
import { abandonRepair } from '../verify/fallback.js';
import { eligibleAgents } from './eligible-agents.js';
import type { TaskState } from './state.js';
import type { AttemptFailure, TaskBrief } from './task.js';

/** Only the same agent can resume a session. A different agent gets a handover note instead. */
export function startTurn(
  state: TaskState,
  brief: TaskBrief,
  agent: string,
  now: number,
): Omit<WorkRequest, 'lease' | 'sent'> {
  const { progress, paths, isOptimistic, setback, conflicted, verification, freeTurns = 0 } = state;
  const [session, handover] = agent === progress.agent ? [state.session, null] : [null, state.handover];
  progress.agent = agent;
  progress.startedAt ??= now;
  return {
    ...{ brief, agent, freeTurns, paths, isOptimistic, setback, handover, session, conflicted },
    attempt: progress.attempts + freeTurns + 1,
    findings: verification?.step === 'repair' ? progress.findings?.filter(({ status }) => status === 'open') : [],
    // The merge queue can merge the newer work without an agent, so the repair of findings need not meet it.
    base: verification?.fallback?.change.base,
  };
}

export function describeTurn({
  brief,
  agent,
  attempt,
  freeTurns = 0,
  setback,
  handover,
}: Omit<WorkRequest, 'lease' | 'sent'>): string {
  if (setback?.kind === 'findings') return `${agent} works on the findings; this uses no attempt`;
  if (setback?.isCollision) return `${agent} adapts its change to the newer work; this uses no attempt`;
  if (setback) return `${agent} tries again (attempt ${attempt - freeTurns} of ${brief.context.limits.attempts})`;
  return handover ? `${agent} takes over from ${handover.from}` : `${agent} starts: ${headline(brief.task.prompt)}`;
}

export function recordTurn(state: TaskState, brief: TaskBrief, agent: string, result: WorkResult): void {
  const { context, task } = brief;
  const { failure, withheld } = result;
  const { progress, verification } = state;
  progress.usage = addUsage(progress.usage, result.usage);
  if (result.saved) progress.ref = workRef(context.run, workName(brief), context.pass);
  progress.withheld = withheld.slice(0, 50);
  state.notes = result.notes ?? [];
  state.saved = result.saved;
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
  progress.summary = paragraphs(verification?.fallback?.summary, result.summary);
  // After a collision, the agent may find that the other task has already done all that was needed.
  const mayChangeNothing = task.no_change || state.setback?.isCollision === true;
  const attemptFailure = attemptFailureIn(result, agent, mayChangeNothing);
  if (attemptFailure) {
    if (attemptFailure.kind !== 'conflict' && attemptFailure.kind !== 'secret') {
      Object.assign(state, { failedAgents: unique([...state.failedAgents, agent]), keepAgent: false });
    }
    recordAttemptFailure(state, brief, attemptFailure);
  } else {
    state.change = result.change;
    // A later repair, as after a collision, can undo a fix.
    if (verification && verification.step !== 'verify') verification.step = 'retest';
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

export function recordAttemptFailure(state: TaskState, { context }: TaskBrief, attemptFailure: AttemptFailure): void {
  if (abandonRepair(state, attemptFailure.reason)) return;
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
  if (abandonRepair(state, error)) return;
  state.outcome = 'failed';
  state.progress.error = error;
}
