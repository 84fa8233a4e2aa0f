// Assigns work to agents, and explains why work waits: for a slot, a cooldown, a budget or a paused run.
import { limitsReached, type ReachedLimit } from '../budget/budget.js';
import { idsOf, LOCAL_HOST, ONLY_TASK } from '../ids.js';
import { list, unique } from '../text.js';
import { describeTime } from '../turns/failures.js';
import { isSilent } from './hosts.js';
import { dequeue, inQueueOrder, rankOf, type Queued } from './priority.js';
import { updateAgent, type HeldSlot, type ProjectTable, type SlotRequest } from './project-table.js';

/** `agent` is null if no agent could start even with a free slot, and for a request whose purpose is `call`. */
export type Grant = SlotRequest & { agent: string | null };

export interface Wait {
  reason: string;
  /** The budget limits that a person must raise; empty if the wait ends by itself. */
  limits: string[];
}

/** Grants every request that no longer needs to wait. Only `work` takes a slot. */
export function grantSlots(table: ProjectTable, now: number): Grant[] {
  const grants: Grant[] = [];
  // In the first round, a task leaves another task of its run the agent that was chosen for it.
  for (const respectsOwners of [true, false]) {
    for (const waiter of inOrderOfService(table.slots.waiting)) {
      const intended = agentToGrant(table, waiter, now);
      const agent = intended === undefined ? otherFreeAgent(table, waiter, now, respectsOwners) : intended;
      if (agent === undefined) continue;
      const takesSlot = waiter.purpose === 'work' && agent !== null;
      dequeue(table.slots.waiting, waiter, (other) => takesSlot && other.agents.some(({ id }) => id === agent));
      if (takesSlot) {
        table.slots.held.push({ ...waiter, agent });
        updateAgent(table, agent, { lastSeen: now });
        if (waiter.priority === 'urgent') for (const each of table.agents) each.reservedUntil = 0;
      }
      grants.push({ ...waiter, agent });
    }
  }
  return grants;
}

/** To put long chains first, the tasks of each run swap places among themselves. The order between runs stays fair. */
function inOrderOfService<T extends SlotRequest & Queued>(waiting: readonly T[]): T[] {
  const byGoesFirst = (a: T, b: T) => Number(b.goesFirst ?? false) - Number(a.goesFirst ?? false);
  const queue = inQueueOrder(waiting.toSorted(byGoesFirst));
  const unplaced = queue.toSorted((a, b) => byGoesFirst(a, b) || (b.chainLength ?? 0) - (a.chainLength ?? 0));
  return queue.flatMap(({ run }) =>
    unplaced.splice(
      unplaced.findIndex((waiter) => waiter.run === run),
      1,
    ),
  );
}

function otherFreeAgent(
  table: ProjectTable,
  request: SlotRequest,
  now: number,
  respectsOwners: boolean,
): string | undefined {
  const { purpose, run, chainLength, standIns, ifBusy = [] } = request;
  // The search for owners below looks at the whole queue, which is too slow to do for each waiter of a long queue.
  if (
    purpose !== 'work' ||
    leastBusy(
      table,
      standIns.filter(({ id }) => ifBusy.includes(id)),
    ) === undefined
  ) {
    return undefined;
  }
  const equals = table.slots.waiting.filter((other) => other.run === run && other.chainLength === chainLength);
  const owners = respectsOwners ? equals.flatMap(({ agents }) => idsOf(agents)) : [];
  const agents = standIns.filter(({ id }) => ifBusy.includes(id) && !owners.includes(id));
  return agentToGrant(table, { ...request, agents, standIns: [] }, now) ?? undefined;
}

/**
 * Picks a slot to preempt for each urgent task that waits: the newest of those with the lowest priority. `by` is the
 * urgent task's run.
 */
export function slotsToInterrupt(table: ProjectTable, now: number): { slot: HeldSlot; by: string }[] {
  const urgent = table.slots.waiting.filter(({ priority, purpose }) => priority === 'urgent' && purpose === 'work');
  return urgent.flatMap((waiter) => {
    const available = idsOf(availableAgents(table, waiter, now));
    const blocking = table.slots.held.filter(
      ({ agent, priority }) => available.includes(agent) && priority !== 'urgent',
    );
    if (blocking.some(({ yieldsTo }) => yieldsTo === waiter.ticket)) return [];
    const slot = blocking
      .filter(({ yieldsTo }) => !urgent.some(({ ticket }) => ticket === yieldsTo))
      .sort((a, b) => rankOf(a.priority) - rankOf(b.priority))
      .at(-1);
    if (!slot) return [];
    slot.yieldsTo = waiter.ticket;
    return { slot, by: waiter.run };
  });
}

/** Returns the `agent` of the grant, or undefined if the request must keep waiting. */
function agentToGrant(table: ProjectTable, request: SlotRequest, now: number): string | null | undefined {
  switch (request.purpose) {
    case 'work': {
      const available = availableAgents(table, request, now);
      const mayTake = ({ id }: { id: string }) =>
        request.priority === 'urgent' || !table.agents.some((agent) => agent.id === id && agent.reservedUntil > now);
      return available.length === 0 ? null : leastBusy(table, available.filter(mayTake));
    }
    case 'standby':
      return availableAgents(table, request, now)[0]?.id;
    case 'meeting':
      return isPaused(table, request) ? undefined : leastBusy(table, request.agents);
    case 'call':
      return overBudget(table, request, request.agents[0]?.id ?? null).length > 0 || isActive(request.rest, now)
        ? undefined
        : null;
  }
}

/** Fallback agents get the work only if none of the intended agents is available. */
function availableAgents(table: ProjectTable, request: SlotRequest, now: number): SlotRequest['agents'] {
  if (isPaused(table, request)) return [];
  const isAvailable = ({ id, host }: SlotRequest['agents'][number]) =>
    !isSilent(table.hosts, host, now) &&
    !isActive(cooldownOf(table, id), now) &&
    overBudget(table, request, id).length === 0;
  return (request.agents.some(isAvailable) ? request.agents : request.standIns).filter(isAvailable);
}

/** The least busy agent that has a free slot. In a tie, the request's order of preference decides. */
function leastBusy(table: ProjectTable, agents: SlotRequest['agents']): string | undefined {
  const busy = (id: string) => tasksOf(table, id).length;
  return agents.filter(({ id, slots }) => busy(id) < slots).sort((a, b) => busy(a.id) - busy(b.id))[0]?.id;
}

/** The time at which the next cooldown or reservation ends; Infinity if there is none. */
export function nextWakeUp({ agents, slots }: ProjectTable, now: number): number {
  const cooldownEnds = [...agents, ...slots.waiting].map(({ rest }) => rest?.until ?? 0);
  return Math.min(
    ...[...cooldownEnds, ...agents.map(({ reservedUntil }) => reservedUntil)].filter((time) => time > now),
  );
}

export function describeSlotWait(table: ProjectTable, request: SlotRequest, now: number): Wait {
  const { purpose, agents, standIns, rest } = request;
  const available = purpose === 'work' ? availableAgents(table, request, now) : [];
  const ids = (available.length > 0 ? available : [...agents, ...standIns]).map(({ id }) => id);

  const limitsByAgent = (ids.length > 0 ? ids : [null]).map((id) => overBudget(table, request, id));
  if (purpose !== 'meeting' && limitsByAgent.every((limits) => limits.length > 0)) {
    const reasons = unique(limitsByAgent.flat().map(({ reason }) => reason));
    return {
      reason: `a person to raise the budget: ${list(reasons, 3)}`,
      limits: unique(limitsByAgent.flat().map(({ limit }) => limit)),
    };
  }
  if (rest) return { reason: `${describeTime(rest.until, now)}: ${rest.reason}`, limits: [] };

  const reasons = ids.map((id) => {
    const [cooldown, tasks] = [cooldownOf(table, id), tasksOf(table, id)];
    const host = [...agents, ...standIns].find((agent) => agent.id === id)?.host ?? LOCAL_HOST;
    if (isSilent(table.hosts, host, now)) return `${id} is on ${host}, which is not responding`;
    if (purpose !== 'meeting' && isActive(cooldown, now)) {
      return `${id} ${cooldown.reason}, and is tried again at ${describeTime(cooldown.until, now)}`;
    }
    if (purpose !== 'meeting' && overBudget(table, request, id).length > 0) return `${id} is at its budget`;
    if (tasks.length > 0) return `${id} is busy with ${list(tasks, 2)}`;
    return `${id} is ${isPaused(table, request) ? 'free, but the run is paused' : 'kept free for an urgent request'}`;
  });
  return { reason: `an agent: ${list(reasons, 3)}`, limits: [] };
}

function overBudget({ runs }: ProjectTable, { run, task, purpose }: SlotRequest, agent: string | null): ReachedLimit[] {
  const account = runs.active.find((active) => active.run === run)?.account;
  return account ? limitsReached(account, { task: purpose === 'call' ? null : task, agent }) : [];
}

type Cooldown = SlotRequest['rest'];

function cooldownOf({ agents }: ProjectTable, id: string): Cooldown {
  return agents.find((agent) => agent.id === id)?.rest ?? null;
}

function isActive(cooldown: Cooldown, now: number): cooldown is NonNullable<Cooldown> {
  return cooldown !== null && cooldown.until > now;
}

function isPaused({ runs }: ProjectTable, { run }: SlotRequest): boolean {
  return runs.paused.includes(run);
}

function tasksOf({ slots }: ProjectTable, agent: string): string[] {
  return slots.held.filter((slot) => slot.agent === agent).map(({ run, task }) => (task === ONLY_TASK ? run : task));
}
