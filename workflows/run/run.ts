import { CancellationScope, isCancellation } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { endRun, type RunState } from '../../src/core/run/state.js';
import { quick } from '../support/activities.js';
import { historyIsLong, startAfresh } from '../support/continue-as-new.js';
import { reasonOf, requireSigned } from '../support/failures.js';
import { Mailbox, type Receipt } from '../support/mailbox.js';
import { Desk } from './controller.js';
import { STAGES } from './stages.js';

/** One request, from the queue to its report. Each stage names the next. */
export async function runWorkflow(state: RunState, seen?: Receipt[]): Promise<RunState> {
  requireSigned(state, ({ context }) => workflowId.run(context.project, context.run));
  const desk = new Desk(state, new Mailbox(seen));
  const isCancelled = () => CancellationScope.current().consideredCancelled;
  let failure: string | null = null;

  try {
    while (state.stage !== 'ended') {
      state.stage = await STAGES[state.stage](desk);
      if (historyIsLong() && !isCancelled()) break;
    }
  } catch (error) {
    if (!isCancellation(error)) failure = reasonOf(error);
  }

  if (state.stage !== 'ended' && failure === null && !isCancelled()) return startAfresh(desk.mailbox, () => state);
  const status = failure !== null ? 'failed' : state.stage === 'ended' ? 'completed' : 'cancelled';
  return CancellationScope.nonCancellable(() => close(desk, status, failure));
}

async function close(
  desk: Desk,
  status: 'completed' | 'failed' | 'cancelled',
  failure: string | null,
): Promise<RunState> {
  const { state, mailbox } = desk;
  desk.claims.release(desk.ticket);
  // Queries go on seeing a live run until the report exists.
  const ended = { ...state, tasks: state.tasks.map((task) => ({ ...task })) };
  endRun(ended, status, failure, Date.now());
  await quick.saveRun(ended);
  Object.assign(state, ended);
  desk.waitFor(null);
  await mailbox.flush();
  return state;
}
