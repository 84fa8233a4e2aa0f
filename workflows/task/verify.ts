// Another agent tries a task's change, while the checks run on it. Swarm then runs the commands of the findings.
import { isCancellation } from '@temporalio/workflow';
import { addUsage, NO_USAGE } from '../../src/core/budget/usage.js';
import { idsOf } from '../../src/core/ids.js';
import type { Change } from '../../src/core/task/task.js';
import { clip, count, headline } from '../../src/core/text.js';
import { isTransient, nextRetryTime, usesAttempt } from '../../src/core/turns/failures.js';
import type { Answer } from '../../src/core/turns/requests.js';
import type { Finding, ReportedFinding } from '../../src/core/verify/findings.js';
import { commandsToRun, recordRetested, recordVerified, type FailedCommands } from '../../src/core/verify/outcome.js';
import type { Verification } from '../../src/core/verify/state.js';
import { eligibleVerifiers } from '../../src/core/verify/verifiers.js';
import { coordinatorActivities, hostActivities, localActivities } from '../support/activities.js';
import { reasonOf, throwIfCancelled } from '../support/failures.js';
import type { TaskController } from './controller.js';
import { describeChange } from './land.js';
import type { Lease } from './lease.js';
import { withAgent, type AgentsWanted } from './slot.js';

/** Takes the next step of the verification. Resolves to the agents to wait for if none of them can work now. */
export async function verifyChange(
  task: TaskController,
  lease: Lease,
  verification: Verification,
  change: Change,
): Promise<AgentsWanted | null> {
  const { brief, state } = task;
  if (verification.step === 'restore') await restoreEarlierWork(task, verification);
  else if (verification.step === 'retest') {
    const checkFailure = verification.fallback?.hasPassed ? await checkEarly(task, change) : null;
    const commands = checkFailure ? [] : await runCommands(task, change, commandsToRun(state, verification));
    recordRetested(state, verification, { checkFailure, commands });
    if (!checkFailure) logFindings(task, ({ status }) => status !== 'unconfirmed');
  } else if (change.paths.length === 0) verification.step = 'done';
  else {
    const checking = checkEarly(task, change);
    // If the turn is cancelled, so are the checks.
    checking.catch(() => undefined);
    const unavailable = await askVerifier(task, lease, verification, change);
    task.report('landing', 'the checks');
    const checkFailure = await checking;
    if (unavailable) return unavailable;
    const commands = await runCommands(task, change, commandsToRun(state, verification));
    recordVerified(state, brief, verification, change, { checkFailure, commands });
    logFindings(task);
    if (checkFailure) task.log(checkFailure.reason);
  }
  return null;
}

export async function checkEarly(task: TaskController, change: Change) {
  const request = describeChange(task, change);
  if (request.checks.length === 0) return null;
  task.report('landing', 'the checks');
  return coordinatorActivities(`Check ${request.task}`).checkEarly(task.brief.context.branch, request);
}

export async function runCommands(task: TaskController, change: Change, commands: string[]): Promise<FailedCommands> {
  if (commands.length === 0) return [];
  task.report('landing', 'the commands of the findings');
  const activities = coordinatorActivities(`Run ${count(commands.length, 'command')} of findings`);
  return activities.runFindingCommands(task.brief.context.branch, describeChange(task, change), commands);
}

/** An agent that cannot work is replaced by the next one. After a bad answer, no other turn is paid for. */
export async function askVerifier(
  task: TaskController,
  lease: Lease,
  verification: Verification,
  change: Change,
): Promise<AgentsWanted | null> {
  const { brief, state } = task;
  const { failures } = verification;
  while (!verification.report && !failures.some(({ isFinal }) => isFinal)) {
    const excluded = [...idsOf(state.unusableAgents), ...failures.map(({ agent }) => agent)];
    const wanted = { ...eligibleVerifiers(brief.context.agents, state.progress.agent, excluded), goesFirst: true };
    if (wanted.agents.length === 0) break;
    const outcome = await withAgent(task, lease, wanted, async (agent) => {
      const answer = await runTurn(task, agent, change);
      state.progress.usage = addUsage(state.progress.usage, answer.usage);
      if (answer.reply) {
        verification.report = { verifier: agent, findings: answer.reply };
        task.log(`${agent} reports ${answer.reply.length > 0 ? count(answer.reply.length, 'finding') : 'no finding'}`);
        return undefined;
      }
      const { kind, reason } = answer;
      throwIfCancelled();
      task.log(`${agent} ${reason}`);
      if (kind !== 'budget' && kind !== 'interrupted') failures.push({ agent, reason, isFinal: usesAttempt(kind) });
      if (!isTransient(kind)) return undefined;
      return {
        until: nextRetryTime(answer, 0, brief.context.limits.quota_wait, Date.now()),
        reason: clip(reason, 300),
      };
    });
    if (outcome === 'no_agent') return wanted;
  }
  return null;
}

async function runTurn(task: TaskController, agent: string, change: Change): Promise<Answer<ReportedFinding[]>> {
  const { brief, state } = task;
  task.report('running', `${agent} to verify it`, null, agent);
  task.log(`${agent} verifies the change`);
  try {
    await localActivities.commitToRead(brief.context, change.commit);
    const activities = hostActivities(brief.context, agent, `${agent} verifies`);
    const { summary, questions } = state.progress;
    return await activities.verify({ brief, agent, change, summary, questions });
  } catch (error) {
    if (isCancellation(error)) throw error;
    return { reply: null, kind: 'failed', reason: headline(reasonOf(error), 300), usage: NO_USAGE };
  }
}

async function restoreEarlierWork(task: TaskController, verification: Verification): Promise<void> {
  const { context, task: planned } = task.brief;
  const { saved } = task.state;
  task.log(`the repair is dropped, because ${verification.abandonedFor ?? ''}; the earlier change lands`);
  const run = { run: context.run, pass: context.pass };
  if (saved) verification.repairRef = await localActivities.restoreWork(run, planned.id, saved);
  verification.step = 'done';
}

function logFindings(task: TaskController, isShown: (finding: Finding) => boolean = () => true): void {
  for (const { status, title } of task.state.progress.findings?.filter(isShown) ?? []) {
    task.log(`finding, ${status}: ${headline(title, 200)}`);
  }
}
