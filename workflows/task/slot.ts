import { uuid4 } from '@temporalio/workflow';
import { idsOf } from '../../src/core/ids.js';
import { projectSignals } from '../../src/core/messages/signals.js';
import type { SlotRequest } from '../../src/core/scheduling/project-table.js';
import { list } from '../../src/core/text.js';
import type { SlotWanted } from '../support/slot-client.js';
import type { TaskController } from './controller.js';
import type { Lease } from './lease.js';

export type AgentsWanted = Omit<SlotWanted, 'purpose' | 'task'>;

/**
 * Gets a slot, runs `turn`, and releases the slot. The turn returns its agent's cooldown, if that needs one. Resolves to
 * `no_agent` if every eligible agent is paused, over budget, in a cooldown or on a silent host, or if the baseline checks
 * have failed in the meantime.
 */
export async function withAgent(
  task: TaskController,
  lease: Lease,
  wanted: AgentsWanted,
  turn: (agent: string) => Promise<NonNullable<SlotRequest['rest']> | undefined>,
): Promise<'taken' | 'no_agent'> {
  const { brief, slots } = task;
  const ticket = (task.slotTicket = uuid4());
  let agent: string | null = null;
  try {
    agent = await slots.acquire(ticket, startWaiting(task, 'work', wanted));
    if (agent === null || brief.baseline === 'failed') return 'no_agent';
    const cooldown = await turn(agent);
    // The project must know of a cooldown before the next claim reaches it, so this release is awaited.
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
export function waitForAvailableAgent(task: TaskController, wanted: AgentsWanted): Promise<void> {
  return task.slots.waitUntilAllowed(startWaiting(task, 'standby', wanted));
}

function startWaiting(task: TaskController, purpose: 'work' | 'standby', wanted: AgentsWanted): SlotWanted {
  const { brief, slots } = task;
  task.report('waiting', `an agent (${list(idsOf(wanted.agents))})`, slots.projectWorkflow);
  return { purpose, task: brief.task.id, chainLength: brief.chainLength, ...wanted };
}
