// One agent's turn on a task: get a slot, run the turn on the agent's host, and release the slot.
import { CancellationScope, uuid4 } from '@temporalio/workflow';
import { idsOf, LOCAL_HOST } from '../../src/core/ids.js';
import { projectSignals } from '../../src/core/messages/signals.js';
import { cooldownAfter, describeTurn, recordTurn, startTurn } from '../../src/core/task/attempts.js';
import { eligibleAgents } from '../../src/core/task/eligible-agents.js';
import { list } from '../../src/core/text.js';
import type { WorkRequest, WorkResult } from '../../src/core/turns/requests.js';
import { hostActivities, hostOf, localActivities } from '../support/activities.js';
import type { SlotWanted } from '../support/slot-client.js';
import type { TaskController } from './controller.js';
import type { Lease } from './lease.js';

/**
 * Resolves to `no_agent` if every eligible agent is paused, over budget, in a cooldown or on a silent host, or if the
 * baseline checks have failed in the meantime.
 */
export async function takeTurn(task: TaskController, lease: Lease): Promise<'taken' | 'no_agent'> {
  const { brief, state, slots } = task;
  const ticket = (task.slotTicket = uuid4());
  let agent: string | null = null;
  try {
    agent = await slots.acquire(ticket, startWaitingForAgent(task, 'work'));
    if (agent === null || brief.baseline === 'failed') return 'no_agent';
    const { failure } = await runAndRecordTurn(task, lease, agent);

    // The project must know of a cooldown before the next claim reaches it, so this release is awaited.
    const cooldown = cooldownAfter(state, brief, failure, Date.now());
    if (cooldown) {
      await task.messenger.send(slots.projectWorkflow, projectSignals.release, {
        ticket,
        rest: { ...cooldown, agent },
      });
    }
    return 'taken';
  } finally {
    task.slotTicket = undefined;
    // The urgent task that took the files is about to ask for an agent, and should get this one.
    slots.release(ticket, lease.wasPreempted && agent !== null ? agent : undefined);
  }
}

/** Waits, without a slot, until an agent could start. */
export function waitForAvailableAgent(task: TaskController): Promise<void> {
  return task.slots.waitUntilAllowed(startWaitingForAgent(task, 'standby'));
}

function startWaitingForAgent(task: TaskController, purpose: 'work' | 'standby'): SlotWanted {
  const { brief, state } = task;
  const eligible = eligibleAgents(brief, state);
  const hasCollided = (state.progress.collisions ?? 0) > 0;
  task.report('waiting', `an agent (${list(idsOf(eligible.agents))})`, task.slots.projectWorkflow);
  return { purpose, task: brief.task.id, chainLength: brief.chainLength, hasCollided, ...eligible };
}

async function runAndRecordTurn(task: TaskController, lease: Lease, agent: string): Promise<WorkResult> {
  const { brief, state } = task;
  const request = startTurn(state, brief, agent, Date.now());
  task.report('running');
  task.log(describeTurn(request));

  const result = await runOnHost(request, lease);
  recordTurn(state, brief, agent, result);
  if (result.failure) task.log(`${agent} ${result.failure.reason}`);
  else if (!state.change && state.setback) task.log(state.setback.reason);
  if (result.withheld.length > 0) task.log(`held back, so these will not land: ${list(result.withheld)}`);
  return result;
}

/** Commits travel to and from another host through the git remote. */
async function runOnHost(request: Omit<WorkRequest, 'lease' | 'sent'>, lease: Lease): Promise<WorkResult> {
  const { agent, attempt, brief } = request;
  const { context, task } = brief;
  const isLocal = hostOf(context, agent) === LOCAL_HOST;

  const sent = isLocal ? null : await localActivities.sendTask(context, task.id);
  const result = await lease.duringTurn(() =>
    hostActivities(context, agent, `${agent}, attempt ${attempt}`).work({ ...request, lease: lease.ticket, sent }),
  );
  // The work of a cancelled turn must be fetched too.
  if (!isLocal) await CancellationScope.nonCancellable(() => localActivities.receiveWork(context, task.id, result));
  return result;
}
