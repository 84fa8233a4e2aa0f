// What a task and a candidate share: they work under leases, which they can lose, and they free their worktree.
import { condition } from '@temporalio/workflow';
import { LOCAL_HOST, workName } from '../../src/core/ids.js';
import { describePaths, HEARTBEATS_STOPPED } from '../../src/core/leases/lease-table.js';
import { projectSignals } from '../../src/core/messages/signals.js';
import { recordLostLease } from '../../src/core/task/attempts.js';
import { hostOf, localActivities } from '../support/activities.js';
import type { TaskController } from './controller.js';
import type { Lease, LeaseLoss } from './lease.js';
import { waitForAvailableAgent, type AgentsWanted } from './slot.js';

/** Resolves to the agents to wait for if none of them can work now. */
type Work = (task: TaskController, lease: Lease, token: number) => Promise<AgentsWanted | null>;

/** Returns when the task has an outcome, or must queue for a new lease. */
export async function workUnderOneLease(task: TaskController, work: Work): Promise<void> {
  const { brief, state } = task;
  if (brief.baseline === 'failed') {
    task.report('waiting', 'a person to approve continuing with failing checks');
    await condition(() => brief.baseline !== 'failed');
  }
  const lease = task.newLease();
  const { mode, paths } = lease.terms;
  // An advisory lease is granted at once, so that does not count as a wait for a lease.
  if (mode === 'advisory') task.report('waiting', 'its start');
  else task.report('waiting', `a lease on ${describePaths(paths)}`, lease.leasesWorkflow);
  const unavailable = await lease.hold((token) => work(task, lease, token));

  // A wait for a quota, a budget or a pause can take days, so the task holds no files during it.
  if (unavailable) await waitForAvailableAgent(task, unavailable);
  if (lease.loss && state.outcome === null) await handleLostLease(task, lease.loss);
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

/** Other hosts free their worktrees after each turn, so that a task can end without them. */
export async function freeWorktree({ brief, state: { progress, wasTakenOver } }: TaskController): Promise<void> {
  const { context } = brief;
  const hasWorktree = progress.agent === null ? wasTakenOver : hostOf(context, progress.agent) === LOCAL_HOST;
  if (!hasWorktree) return;
  // A worktree that cannot be freed now is left for `swarm clean`. That does not change the task's outcome.
  const freeing = localActivities.freeWorktree({ run: context.run, pass: context.pass }, workName(brief));
  progress.ref = (await freeing.catch(() => null)) ?? progress.ref;
}
