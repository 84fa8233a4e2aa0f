// The protocol of one task: lease its files, let an agent work, verify and land the change, and repair it if that fails.
import { CancellationScope, condition, isCancellation } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { failTask, giveFreeTurn } from '../../src/core/task/attempts.js';
import { leaseTermsFor, needsNewLease, pathsOutside } from '../../src/core/task/lease-terms.js';
import type { TaskInput, TaskState } from '../../src/core/task/state.js';
import type { Change, TaskResult } from '../../src/core/task/task.js';
import { headline, list, unique } from '../../src/core/text.js';
import { verificationNotes } from '../../src/core/verify/outcome.js';
import { flushAndContinueAsNew, shouldContinueAsNew } from '../support/continue-as-new.js';
import { reasonOf, requireSigned, throwIfCancelled } from '../support/failures.js';
import { Messenger, type SeenMessage } from '../support/messenger.js';
import { chooseCandidate, needsCandidates } from './best-of.js';
import { TaskController } from './controller.js';
import { hasUnheardComments, land } from './land.js';
import type { Lease } from './lease.js';
import { letPersonWork, waitForAnswer } from './person.js';
import type { AgentsWanted } from './slot.js';
import { takeTurn } from './turn.js';
import { freeWorktree, workUnderOneLease } from './under-lease.js';
import { verifyChange } from './verify.js';

export async function taskWorkflow(input: TaskInput, seen?: SeenMessage[]): Promise<TaskResult> {
  requireSigned(input, ({ brief }) => workflowId.task(brief.context, brief.task.id));
  const { brief, state } = input;
  const task = new TaskController(brief, state, new Messenger(seen));
  try {
    do await takeNextStep(task);
    while (state.outcome === null && !shouldContinueAsNew());
  } catch (error) {
    if (!isCancellation(error)) failTask(state, reasonOf(error));
  }
  if (state.outcome === null && !CancellationScope.current().consideredCancelled) {
    return flushAndContinueAsNew(task.messenger, () => input);
  }
  return CancellationScope.nonCancellable(() => finish(task));
}

function takeNextStep(task: TaskController): Promise<void> {
  const { takeover, question } = task.state;
  if (takeover) return letPersonWork(task, takeover);
  return task.untilTakeover(() => (question ? waitForAnswer(task, question) : workUnderOneLease(task, workAndLand)));
}

/**
 * A turn produces a change. If it has findings, or the merge queue refuses it, `state.change` is cleared, and the next turn
 * is a repair. Resolves to the agents to wait for if none of them can work now.
 */
async function workAndLand(task: TaskController, lease: Lease, token: number): Promise<AgentsWanted | null> {
  const { brief, state } = task;
  while (state.outcome === null) {
    throwIfCancelled();
    if (state.change && !isInRepair(state) && hasUnheardComments(task)) {
      giveFreeTurn(state);
      state.setback = { kind: 'comments', reason: 'a person has commented', output: '' };
    }
    if (state.question || needsNewLease(lease.terms, leaseTermsFor(state))) break;
    const { change, verification } = state;
    const isVerifying = change && verification && verification.step !== 'done';
    // Nothing lands and no repair is paid for until it is known that the checks work.
    if (brief.baseline === 'running' && (change ? !isVerifying : state.setback)) {
      task.report('landing', 'the checks before any change');
      await condition(() => brief.baseline !== 'running');
    }
    if (brief.baseline === 'failed') break;

    let unavailable: AgentsWanted | null = null;
    if (needsCandidates(task)) await chooseCandidate(task);
    else if (!change) unavailable = await takeTurn(task, lease);
    else if (isVerifying) unavailable = await verifyChange(task, lease, verification, change);
    else if (state.isOptimistic || (await widenLeaseToCover(task, lease, change))) {
      await land(task, lease, change, token);
    } else break;
    if (unavailable) return unavailable;
  }
  return null;
}

/** The outcome of a repair of findings is settled before the change goes back to its agent again. */
function isInRepair({ verification }: TaskState): boolean {
  return verification?.step === 'retest' || verification?.step === 'restore';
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

async function finish(task: TaskController): Promise<TaskResult> {
  const { task: planned } = task.brief;
  const { progress, outcome, unusableAgents, notes = [] } = task.state;
  const status = outcome ?? 'cancelled';
  task.state.takeover = null;
  await freeWorktree(task);
  progress.endedAt = Date.now();
  task.report(status);
  if (status === 'landed') {
    task.log(progress.commit ? `landed as ${progress.commit.slice(0, 7)}` : 'done, with nothing to commit');
  } else task.log(progress.error ? `${status}: ${headline(progress.error, 200)}` : status);
  await task.messenger.flush();
  const caveats = [...verificationNotes(task.state, planned.id), ...unusableAgents.map(({ reason }) => `${reason}.`)];
  return { status, progress, notes: status === 'landed' ? [...caveats, ...notes] : notes };
}
