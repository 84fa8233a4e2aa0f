// What a task does next after its change was verified, or tested again after the repair.
import { taskSubject } from '../ids.js';
import type { CheckFailure } from '../landing/merge-queue.js';
import { giveFreeTurn, recordAttemptFailure } from '../task/attempts.js';
import type { TaskState } from '../task/state.js';
import type { Change, TaskBrief } from '../task/task.js';
import { count, list } from '../text.js';
import { abandonRepair, currentVersion } from './fallback.js';
import type { Finding } from './findings.js';
import { newVerification, type Verification } from './state.js';

/** The commands that failed, each with an excerpt of its output. */
export type FailedCommands = { command: string; output: string }[];

export interface Evidence {
  /** The failure of the checks on the commit that the agent started from. */
  checkFailure: CheckFailure | null;
  commands: FailedCommands;
}

/** The commands that the current step must run. */
export function commandsToRun({ progress }: TaskState, { step, report }: Verification): string[] {
  const findings = step === 'verify' ? report?.findings : progress.findings?.filter(isConfirmed);
  return (findings ?? []).flatMap(({ command }) => (command ? [command] : []));
}

export function findingsFrom({ report }: Pick<Verification, 'report'>, commands: FailedCommands): Finding[] {
  return (report?.findings ?? []).map(({ title, evidence, command }) => ({
    ...{ title, evidence, command: command || null, verifier: report?.verifier ?? '' },
    status: command && !failureOf(command, commands) ? 'unconfirmed' : 'open',
    output: failureOf(command, commands)?.output ?? '',
  }));
}

export function recordVerified(
  state: TaskState,
  brief: TaskBrief,
  verification: Verification,
  change: Change,
  { checkFailure, commands }: Evidence,
): void {
  const hasAnswer = verification.report !== null;
  state.progress.findings = findingsFrom(verification, commands);
  state.progress.verifier = verification.report?.verifier;
  Object.assign(verification, { step: 'done', report: null });
  // If the checks failed before any change, only the merge queue can tell whether this change is good.
  if (checkFailure && brief.context.failingAtStart === null) {
    if (!hasAnswer) Object.assign(verification, newVerification());
    else if (openFindings(state).length > 0) verification.step = 'repair';
    recordAttemptFailure(state, brief, { kind: 'check', ...checkFailure });
  } else startRepair(state, verification, change, checkFailure === null);
}

/** The repair uses no attempt. It is not started if no finding is open. */
export function startRepair(state: TaskState, verification: Verification, change: Change, hasPassed: boolean): void {
  const open = openFindings(state);
  if (open.length === 0) return;
  Object.assign(verification, { step: 'repair', fallback: { ...currentVersion(state, change), hasPassed } });
  const reason = `the verifier found ${count(open.length, 'fault')}`;
  state.setback = { kind: 'findings', reason, output: '' };
  giveFreeTurn(state);
}

export function recordRetested(state: TaskState, verification: Verification, evidence: Evidence): void {
  const { checkFailure, commands } = evidence;
  if (checkFailure && abandonRepair(state, checkFailure.reason)) return;
  Object.assign(verification, { step: 'done', fallback: null });
  for (const finding of state.progress.findings?.filter(isConfirmed) ?? []) {
    const failure = failureOf(finding.command, commands);
    if (finding.command === null) finding.status = verification.abandonedFor ? 'open' : 'answered';
    else finding.status = failure ? 'open' : 'fixed';
    if (failure) finding.output = failure.output;
  }
}

export function openFindings({ progress }: TaskState): Finding[] {
  return progress.findings?.filter(({ status }) => status === 'open') ?? [];
}

/** For the result of a task that has landed. */
export function verificationNotes({ verification, progress }: TaskState, task: string): string[] {
  if (!verification) return [];
  const { failures, abandonedFor, repairRef } = verification;
  if (abandonedFor !== undefined) {
    const kept = repairRef ? ` The repair is kept in ${repairRef}.` : '';
    return [`${taskSubject(task)} landed without the repair of its findings, because ${abandonedFor}.${kept}`];
  }
  if (progress.verifier !== undefined || failures.length === 0) return [];
  return [`${taskSubject(task)} was not verified: ${list(failures.map(({ agent, reason }) => `${agent} ${reason}`))}.`];
}

function isConfirmed({ status }: Finding): boolean {
  return status !== 'unconfirmed';
}

function failureOf(command: string | null, results: FailedCommands): FailedCommands[number] | undefined {
  return results.find((result) => result.command === command);
}
