import { CancellationScope, condition, patched, uuid4, workflowInfo } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { commitMessage } from '../../src/core/landing/commit-message.js';
import type { ChangeToCheck } from '../../src/core/landing/merge-queue.js';
import { landingSignals } from '../../src/core/messages/signals.js';
import { unheardComments } from '../../src/core/task/attempts.js';
import type { Change } from '../../src/core/task/task.js';
import { recordVerdict } from '../../src/core/task/verdicts.js';
import { unique } from '../../src/core/text.js';
import { requireDelivered } from '../support/failures.js';
import { until } from '../support/until.js';
import type { TaskController } from './controller.js';
import type { Lease } from './lease.js';

/** Puts a change in the merge queue, and records the verdict. */
export async function land(task: TaskController, lease: Lease, change: Change, token: number): Promise<void> {
  const { brief, state, messenger } = task;
  const queue = workflowId.landing(brief.context.project, brief.context.branch);
  const ticket = uuid4();

  state.progress.startedAt ??= Date.now();
  task.report('landing', 'its turn to land', queue);
  const request = { ticket, token, ...describeChange(task, change) };
  requireDelivered(await messenger.send(queue, landingSignals.enqueue, request), queue);

  const waitForVerdict = () => until(() => task.verdicts.get(ticket));
  // Only the queue knows whether the change has already landed.
  const withdraw = async () => {
    requireDelivered(await messenger.send(queue, landingSignals.withdraw, { ticket }), queue);
    return CancellationScope.nonCancellable(waitForVerdict);
  };
  const waitForVerdictOrComment = async () => {
    await condition(() => task.verdicts.has(ticket) || unheardComments(state, brief).length > 0);
    return task.verdicts.get(ticket) ?? (hasUnheardComments(task) ? null : waitForVerdict());
  };
  // The wait fails if the task is cancelled or loses its lease.
  const verdict = (await waitForVerdictOrComment().catch(() => null)) ?? (await withdraw());
  recordVerdict(state, brief, verdict);
  if (verdict.outcome === 'fenced') lease.stop({ cause: 'revoked', reason: 'it had expired by the time of landing' });
  if (!state.change && state.setback) task.log(state.setback.reason);
}

export function hasUnheardComments({ state, brief }: TaskController): boolean {
  return unheardComments(state, brief).length > 0 && patched('hear-comments');
}

export function describeChange(
  { brief: { context, task }, state: { progress } }: TaskController,
  { base, commit }: Change,
): ChangeToCheck {
  return {
    workflow: workflowInfo().workflowId,
    run: context.run,
    task: task.id,
    base,
    commit,
    message: commitMessage(
      task.prompt,
      { run: context.run, task: task.id, agent: progress.agent ?? 'swarm' },
      progress.summary,
    ),
    // The ref is kept if it may hold changes that were held back.
    ref: progress.withheld.length === 0 ? progress.ref : null,
    setup: context.setup,
    checks: unique([...context.checks, ...task.checks]),
    checkLimitMs: context.limits.check,
    // A revert has no agent that could settle a doubt, so only git merges it.
    isOptimistic: context.leases === 'optimistic' && progress.agent !== null,
    generators: context.generators,
  };
}
