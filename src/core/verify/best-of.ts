// With `--best-of`, several agents do a task apart, and the commands of all their verifiers decide which change lands.
import type { AttemptFailure, TaskBrief, TaskProgress } from '../task/task.js';
import type { CandidateView } from './candidate.js';
import type { Finding } from './findings.js';
import { findingsFrom, type FailedCommands } from './outcome.js';
import type { Verification, Version } from './state.js';

export interface CandidateResult {
  number: number;
  progress: TaskProgress;
  /** Null unless the change passed the checks. */
  version: Version | null;
  setback: AttemptFailure | null;
  verification: Pick<Verification, 'report' | 'failures'>;
}

export interface Scored extends CandidateResult {
  version: Version;
  failed: FailedCommands;
  changedLines: number;
}

/** Each candidate has one attempt. The task's owner comes first, and an agent repeats only if there are too few. */
export function candidateBriefs(brief: TaskBrief): TaskBrief[] {
  const { context, task, pinned } = brief;
  const agents = context.agents.toSorted((a, b) => Number(b.id === task.agent) - Number(a.id === task.agent));
  return Array.from({ length: context.bestOf ?? 1 }, (_, index) => ({
    ...brief,
    candidate: index + 1,
    baseline: undefined,
    context: { ...context, limits: { ...context.limits, attempts: 1 } },
    task: { ...task, agent: pinned ? task.agent : (agents[index % agents.length]?.id ?? null) },
  }));
}

export function commandsOf(results: readonly CandidateResult[]): string[] {
  return results.flatMap(
    ({ verification }) => verification.report?.findings.flatMap(({ command }) => command || []) ?? [],
  );
}

/** The one that fails the fewest commands; of equals, the one with the smaller diff. */
export function best(scored: readonly Scored[]): Scored | undefined {
  return scored.toSorted((a, b) => a.failed.length - b.failed.length || a.changedLines - b.changedLines)[0];
}

/** Its own verifier's findings, and those of the others whose commands fail on it too. */
export function findingsOn(winner: Scored, results: readonly CandidateResult[]): Finding[] {
  const findings = findingsFrom(winner.verification, winner.failed);
  for (const finding of results.flatMap(({ verification }) => findingsFrom(verification, winner.failed))) {
    const { command, status } = finding;
    if (command !== null && status === 'open' && !findings.some((known) => known.command === command)) {
      findings.push(finding);
    }
  }
  return findings;
}

export function viewOfCandidate(
  { number, progress }: CandidateResult,
  scored: readonly Scored[],
  chosen?: number,
): CandidateView {
  const score = scored.find((each) => each.number === number);
  return {
    number,
    agent: progress.agent,
    status: number === chosen ? 'chosen' : score ? 'passed' : 'failed',
    error: progress.error,
    failed_commands: score?.failed.length ?? null,
    changed_lines: score?.changedLines ?? null,
    ref: number === chosen ? null : progress.ref,
  };
}
