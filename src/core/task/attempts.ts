// What a task does next after each turn.
import { addUsage } from '../budget/usage.js';
import { shortOutput } from '../checks/short-output.js';
import { workName, workRef } from '../ids.js';
import type { Comment } from '../meeting/record.js';
import { appendReply } from '../summary/reply.js';
import { clip, clipStart, headline, list, unique } from '../text.js';
import { isTransient, MAX_OUTAGE_WAITS, nextRetryTime, usesAttempt, type TurnFailure } from '../turns/failures.js';
import type { WorkRequest, WorkResult } from '../turns/requests.js';
import { abandonRepair } from '../verify/fallback.js';
import { eligibleAgents } from './eligible-agents.js';
import { mayAsk } from './questions.js';
import type { TaskState } from './state.js';
import type { AttemptFailure, TaskBrief } from './task.js';

const MAX_REPLIES_CHARACTERS = 24_000;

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
    ...{ mayAsk: mayAsk(brief, state), heard: progress.heard, questions: progress.questions },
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
  questions = [],
}: Omit<WorkRequest, 'lease' | 'sent'>): string {
  if (setback?.kind === 'findings') return `${agent} works on the findings; this uses no attempt`;
  if (setback?.kind === 'comments') return `${agent} reads the new comments; this uses no attempt`;
  if (setback?.kind === 'takeover') return `${agent} takes the task back`;
  if (setback?.isCollision) return `${agent} adapts its change to the newer work; this uses no attempt`;
  if (setback) return `${agent} tries again (attempt ${attempt - freeTurns} of ${brief.context.limits.attempts})`;
  if (questions.length > 0 && !handover) return `${agent} goes on after its question`;
  return handover ? `${agent} takes over from ${handover.from}` : `${agent} starts: ${headline(brief.task.prompt)}`;
}

export function recordTurn(state: TaskState, brief: TaskBrief, agent: string, result: WorkResult): void {
  const { failure, question, isAnswer = false } = result;
  const { progress, verification } = state;
  // A reply stays in the summary as long as the work that it describes.
  const earlierReplies = state.saved ? progress.summary : '';
  progress.usage = addUsage(progress.usage, result.usage);
  recordSavedWork(state, brief, result);
  state.session = result.session;
  state.handover = { from: agent, reason: failure?.reason ?? 'had finished its turn', trail: result.trail };
  state.keepAgent = failure === null || !usesAttempt(failure.kind);

  if (!failure || !isTransient(failure.kind)) state.waits = { quota: 0, outage: 0 };
  else if (result.usage.output_tokens > 0) state.waits.quota = 0;
  if (failure && !usesAttempt(failure.kind)) {
    recordUnavailableAgent(state, brief, agent, failure);
    return;
  }

  progress.summary = clipStart(appendReply(earlierReplies, result.summary), MAX_REPLIES_CHARACTERS);
  progress.heard = unique([...(progress.heard ?? []), ...(result.heard ?? [])]);
  if (question) {
    Object.assign(state, { question, freeTurns: (state.freeTurns ?? 0) + 1 });
    return;
  }

  progress.attempts++;
  progress.isAnswer = isAnswer;
  // After a collision, the agent may find that the other task has already done all that was needed.
  const mayChangeNothing = brief.task.no_change || isAnswer || state.setback?.isCollision === true;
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

export function recordSavedWork(state: TaskState, brief: TaskBrief, result: WorkResult): void {
  const { saved, withheld, conflicted, notes = [] } = result;
  if (saved) state.progress.ref = workRef(brief.context.run, workName(brief), brief.context.pass);
  state.progress.withheld = withheld.slice(0, 50);
  Object.assign(state, { notes, saved, conflicted });
}

/** Sends a finished change back to its agent, for a turn that uses no attempt. */
export function giveFreeTurn(state: TaskState): void {
  state.change = null;
  state.progress.attempts--;
  state.freeTurns = (state.freeTurns ?? 0) + 1;
}

/** A change that no agent made, such as a revert, has no agent to hear a comment. */
export function unheardComments({ progress: { agent, heard = [] } }: TaskState, { comments }: TaskBrief): Comment[] {
  return agent === null ? [] : comments.filter(({ id }) => !heard.includes(id));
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

export function attemptFailureIn(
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
