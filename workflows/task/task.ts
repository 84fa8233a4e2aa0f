// The protocol of one task: lease its files, let an agent work, verify and land the change, and repair it if that fails.
import { CancellationScope, condition, isCancellation } from '@temporalio/workflow';
import { LOCAL_HOST, workflowId } from '../../src/core/ids.js';
import { describePaths, HEARTBEATS_STOPPED } from '../../src/core/leases/lease-table.js';
import { projectSignals } from '../../src/core/messages/signals.js';
import { failTask, recordLostLease } from '../../src/core/task/attempts.js';
import { leaseTermsFor, needsNewLease, pathsOutside } from '../../src/core/task/lease-terms.js';
import type { TaskState } from '../../src/core/task/state.js';
import type { Change, TaskBrief, TaskResult } from '../../src/core/task/task.js';
import { headline, list, unique } from '../../src/core/text.js';
import { verificationNotes } from '../../src/core/verify/outcome.js';
import { hostOf, localActivities } from '../support/activities.js';
import { flushAndContinueAsNew, shouldContinueAsNew } from '../support/continue-as-new.js';
import { reasonOf, requireSigned, throwIfCancelled } from '../support/failures.js';
import { Messenger, type SeenMessage } from '../support/messenger.js';
import { TaskController } from './controller.js';
import { land } from './land.js';
import type { Lease, LeaseLoss } from './lease.js';
import { waitForAvailableAgent, type AgentsWanted } from './slot.js';
import { takeTurn } from './turn.js';
import { verifyChange } from './verify.js';

export interface TaskInput {
  brief: TaskBrief;
  state: TaskState;
}

export async function taskWorkflow(input: TaskInput, seen?: SeenMessage[]): Promise<TaskResult> {
  requireSigned(input, ({ brief }) => workflowId.task(brief.context, brief.task.id));
  const { brief, state } = input;
  const task = new TaskController(brief, state, new Messenger(seen));
  try {
    do await workUnderOneLease(task);
    while (state.outcome === null && !shouldContinueAsNew());
  } catch (error) {
    if (!isCancellation(error)) failTask(state, reasonOf(error));
  }
  if (state.outcome === null && !CancellationScope.current().consideredCancelled) {
    return flushAndContinueAsNew(task.messenger, () => input);
  }
  return CancellationScope.nonCancellable(() => finish(task));
}

/** Returns when the task has an outcome, or must queue for a new lease. */
async function workUnderOneLease(task: TaskController): Promise<void> {
  const { brief, state } = task;
  if (brief.baseline === 'failed') {
    task.report('waiting', 'a person to approve continuing with failing checks');
    await condition(() => brief.baseline !== 'failed');
  }
  const lease = task.newLease();
  const { mode, paths } = lease.terms;
  const wanted = mode === 'advisory' ? 'its start' : `a lease on ${describePaths(paths)}`;
  task.report('waiting', wanted, lease.leasesWorkflow);
  const unavailable = await lease.hold((token) => workAndLand(task, lease, token));

  // A wait for a quota, a budget or a pause can take days, so the task holds no files during it.
  if (unavailable) await waitForAvailableAgent(task, unavailable);
  if (lease.loss && state.outcome === null) await handleLostLease(task, lease.loss);
}

/**
 * A turn produces a change. If it has findings, or the merge queue refuses it, `state.change` is cleared, and the next turn
 * is a repair. Resolves to the agents to wait for if none of them can work now.
 */
async function workAndLand(task: TaskController, lease: Lease, token: number): Promise<AgentsWanted | null> {
  const { brief, state } = task;
  while (state.outcome === null) {
    throwIfCancelled();
    if (needsNewLease(lease.terms, leaseTermsFor(state))) break;
    const { change, verification } = state;
    const isVerifying = change && verification && verification.step !== 'done';
    // Nothing lands and no repair is paid for until it is known that the checks work.
    if (brief.baseline === 'running' && (change ? !isVerifying : state.setback)) {
      task.report('landing', 'the checks before any change');
      await condition(() => brief.baseline !== 'running');
    }
    if (brief.baseline === 'failed') break;

    let unavailable: AgentsWanted | null = null;
    if (!change) unavailable = await takeTurn(task, lease);
    else if (isVerifying) unavailable = await verifyChange(task, lease, verification, change);
    else if (state.isOptimistic || (await widenLeaseToCover(task, lease, change)))
      await land(task, lease, change, token);
    else break;
    if (unavailable) return unavailable;
  }
  return null;
}

/** The lease is enforced on the diff. If another task holds one of its paths, the next lease asks for all of them. */
async function widenLeaseToCover(task: TaskController, lease: Lease, change: Change): Promise<boolean> {
  const { state } = task;
  const outside = pathsOutside(state.paths, change.paths);
  if (outside.length === 0) return true;
  state.paths = unique([...state.paths, ...outside]);
  const isWidened = await lease.widen(outside);
  task.log(
    `also changed ${list(outside)}: ${isWidened ? 'added to its lease' : 'held by another task, so it queues again'}`,
  );
  return isWidened;
}

async function handleLostLease(task: TaskController, { cause, reason }: LeaseLoss): Promise<void> {
  const { brief, state } = task;
  task.log(`${cause === 'revoked' ? 'lost its lease' : 'was interrupted'}, since ${reason}; its work is saved`);
  // Only a lease that expired during work counts towards the limit.
  if (cause !== 'revoked' || task.status === 'waiting') return;

  const host = hostOf(brief.context, state.progress.agent ?? '');
  if (host === LOCAL_HOST || reason !== HEARTBEATS_STOPPED) {
    recordLostLease(state, brief, reason);
    return;
  }
  task.log(`${host} is not responding`);
  state.keepAgent = false;
  await task.messenger.send(task.slots.projectWorkflow, projectSignals.silent, { host });
}

async function finish(task: TaskController): Promise<TaskResult> {
  const { context, task: planned } = task.brief;
  const { progress, outcome, unusableAgents, notes = [] } = task.state;
  const status = outcome ?? 'cancelled';
  // Other hosts free their worktrees after each turn, so that a task can end without them.
  if (progress.agent !== null && hostOf(context, progress.agent) === LOCAL_HOST) {
    // A worktree that cannot be freed now is left for `swarm clean`. That does not change the task's outcome.
    const freeing = localActivities.freeWorktree({ run: context.run, pass: context.pass }, planned.id);
    progress.ref = (await freeing.catch(() => null)) ?? progress.ref;
  }
  progress.endedAt = Date.now();
  task.report(status);
  if (status === 'landed') {
    task.log(progress.commit ? `landed as ${progress.commit.slice(0, 7)}` : 'done, with nothing to commit');
  } else task.log(progress.error ? `${status}: ${headline(progress.error, 200)}` : status);
  await task.messenger.flush();
  const caveats = [...verificationNotes(task.state, planned.id), ...unusableAgents.map(({ reason }) => `${reason}.`)];
  return { status, progress, notes: status === 'landed' ? [...caveats, ...notes] : notes };
}
