// Runs a task's candidates as child workflows, and continues with the best one.
import { executeChild } from '@temporalio/workflow';
import { addUsage } from '../../src/core/budget/usage.js';
import { workflowIdOfWork } from '../../src/core/ids.js';
import { addTime } from '../../src/core/run/time-spent.js';
import { failTask, recordAttemptFailure } from '../../src/core/task/attempts.js';
import { newTaskState } from '../../src/core/task/state.js';
import { noProgress } from '../../src/core/task/task.js';
import { count, headline } from '../../src/core/text.js';
import {
  best,
  candidateBriefs,
  commandsOf,
  findingsOn,
  viewOfCandidate,
  type CandidateResult,
  type Scored,
} from '../../src/core/verify/best-of.js';
import { adoptVersion } from '../../src/core/verify/fallback.js';
import { startRepair } from '../../src/core/verify/outcome.js';
import { newVerification } from '../../src/core/verify/state.js';
import { localActivities } from '../support/activities.js';
import { childOptions } from '../support/children.js';
import { throwIfCancelled } from '../support/failures.js';
import { candidateWorkflow } from './candidate.js';
import type { TaskController } from './controller.js';
import { runCommands } from './verify.js';

export function needsCandidates({ brief, state }: TaskController): boolean {
  return (brief.context.bestOf ?? 1) > 1 && !state.hasChosenCandidate;
}

export async function chooseCandidate(task: TaskController): Promise<void> {
  const { brief, state } = task;
  const { progress } = state;
  const results = await runCandidates(task);
  const commands = commandsOf(results);
  const scored: Scored[] = [];
  for (const { version, ...result } of results) {
    if (!version) continue;
    const failed = await runCommands(task, version.change, commands);
    scored.push({ ...result, version, failed, changedLines: await localActivities.changedLines(version.change) });
  }

  // If no candidate passed, the first one that has some work gets the usual repairs.
  const winner = best(scored);
  const chosen = winner ?? results.find((result) => result.progress.ref !== null && result.setback);
  const ref = chosen?.progress.ref;
  const run = { run: brief.context.run, pass: brief.context.pass };
  if (ref) progress.ref = await localActivities.adoptWork(run, brief.task.id, ref);
  state.hasChosenCandidate = true;
  progress.candidates = results.map((result) => viewOfCandidate(result, scored, chosen?.number));
  Object.assign(progress, { agent: chosen?.progress.agent ?? null, attempts: 1, heard: chosen?.progress.heard });
  state.keepAgent = true;

  if (winner) {
    task.log(
      `candidate ${winner.number} is the best: it fails ${winner.failed.length} of ${count(new Set(commands).size, 'command')}`,
    );
    const { report, failures } = winner.verification;
    adoptVersion(state, winner.version);
    Object.assign(progress, { verifier: report?.verifier, findings: findingsOn(winner, results) });
    state.verification = { ...newVerification(), step: 'done', failures };
    startRepair(state, state.verification, winner.version.change, true);
  } else if (chosen?.setback) {
    task.log(`no candidate passed, so the task continues from candidate ${chosen.number}`);
    recordAttemptFailure(state, brief, chosen.setback);
  } else failTask(state, `no candidate gave a change: ${results[0]?.progress.error ?? ''}`);
}

/** A cancelled candidate saves its work and returns, so its cost and its ref are recorded in any case. */
async function runCandidates(task: TaskController): Promise<CandidateResult[]> {
  const { brief, state } = task;
  const { progress } = state;
  const briefs = candidateBriefs(brief);
  progress.startedAt ??= Date.now();
  task.report('running', count(briefs.length, 'candidate'));
  const running = briefs.map((each) =>
    executeChild(candidateWorkflow, {
      ...childOptions(workflowIdOfWork(each), `Candidate ${each.candidate ?? ''}: ${headline(brief.task.prompt)}`),
      args: [{ brief: each, state: newTaskState(noProgress(), state.paths, null, true) }],
    }),
  );
  await Promise.allSettled(running);
  const results = await Promise.all(running);

  const before = progress.time;
  task.report('landing', 'the choice of a candidate');
  progress.time = addTime(before, ...results.map((result) => result.progress.time));
  progress.usage = addUsage(progress.usage, ...results.map((result) => result.progress.usage));
  progress.candidates = results.map((result) => viewOfCandidate(result, []));
  throwIfCancelled();
  return results;
}
