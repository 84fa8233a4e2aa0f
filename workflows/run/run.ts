import { CancellationScope, CancelledFailure, isCancellation, patched } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { endRun, type RunState } from '../../src/core/run/state.js';
import { localActivities } from '../support/activities.js';
import { flushAndContinueAsNew, shouldContinueAsNew } from '../support/continue-as-new.js';
import { failWith, reasonOf, requireSigned } from '../support/failures.js';
import { Messenger, type SeenMessage } from '../support/messenger.js';
import { BaselineChecks } from './baseline-checks.js';
import { RunController } from './controller.js';
import { STAGES } from './stages.js';

/** One request, from the queue to its report. Each stage returns the next one. */
export async function runWorkflow(state: RunState, seen?: SeenMessage[]): Promise<RunState> {
  requireSigned(state, ({ context }) => workflowId.run(context.project, context.run));
  const controller = new RunController(state, new Messenger(seen));
  const baseline = new BaselineChecks(controller);
  const isCancelled = () => CancellationScope.current().consideredCancelled;
  let failure: string | null = null;

  try {
    while (state.stage !== 'ended') {
      state.stage = await STAGES[state.stage](controller, baseline);
      const isLastStep = state.stage === 'ended' || shouldContinueAsNew();
      // A person is asked one question at a time, so the baseline checks come before an approval.
      if (baseline.status && (baseline.hasEnded || isLastStep || state.stage === 'approval')) await baseline.settle();
      if (shouldContinueAsNew() && !baseline.status && !isCancelled()) break;
    }
  } catch (error) {
    if (!isCancellation(error)) failure = reasonOf(error);
  }
  baseline.cancel();

  if (state.stage !== 'ended' && failure === null && !isCancelled()) {
    return flushAndContinueAsNew(controller.messenger, () => state);
  }
  const status = failure !== null ? 'failed' : state.stage === 'ended' && !baseline.status ? 'completed' : 'cancelled';
  await CancellationScope.nonCancellable(() => close(controller, status, failure));
  // Swarm reads the outcome from the run's record. This makes Temporal's Web UI show the same outcome.
  if (status !== 'completed' && patched('end-as-failed')) {
    if (failure === null && isCancelled()) throw new CancelledFailure('the run was cancelled');
    failWith(failure ?? 'the run was cancelled');
  }
  return state;
}

async function close(
  controller: RunController,
  status: 'completed' | 'failed' | 'cancelled',
  failure: string | null,
): Promise<void> {
  const { state, messenger } = controller;
  controller.isClosing = true;
  controller.slots.release(controller.ticket);
  // The state is copied, so that queries see a live run until the report exists.
  const ended = { ...state, tasks: state.tasks.map((task) => ({ ...task })) };
  endRun(ended, status, failure, Date.now());
  await localActivities.saveRun(ended);
  Object.assign(state, ended);
  controller.waitFor(null);
  await messenger.flush();
}
