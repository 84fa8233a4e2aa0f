// Which agent takes which work, and why work must wait: a slot, a quota, a budget or a pause.
import { limitsReached, type ReachedLimit } from '../budget/budget.js';
import { idsOf, LOCAL_HOST } from '../ids.js';
import { list, unique } from '../text.js';
import { describeTime } from '../turns/failures.js';
import { isSilent } from './hosts.js';
import { dequeue, inQueueOrder, rankOf } from './priority.js';
import { updateAgent, type HeldSlot, type ProjectTable, type SlotRequest } from './project-table.js';

/** `agent` is null when no agent could start even with a free slot, and for a call that is not an agent's. */
export type Grant = SlotRequest & { agent: string | null };

export interface Wait {
  reason: string;
  /** The limits of the budget that a person must raise; empty if the wait ends by itself. */
  limits: string[];
}

/** Answers every request that need wait no longer. Only `work` takes a slot. */
export function grantSlots(table: ProjectTable, now: number): Grant[] {
  const grants: Grant[] = [];
  for (const waiter of inQueueOrder(table.slots.waiting)) {
    const agent = answerTo(table, waiter, now);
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
  return grants;
}

/** For each urgent task that waits for a slot, the least pressing and newest work that holds one, with the run that needs it. */
export function slotsToInterrupt(table: ProjectTable, now: number): { slot: HeldSlot; by: string }[] {
  const urgent = table.slots.waiting.filter(({ priority, purpose }) => priority === 'urgent' && purpose === 'work');
  return urgent.flatMap((waiter) => {
    const available = idsOf(availableAgents(table, waiter, now));
    const inTheWay = table.slots.held.filter(
      ({ agent, priority }) => available.includes(agent) && priority !== 'urgent',
    );
    if (inTheWay.some(({ yieldsTo }) => yieldsTo === waiter.ticket)) return [];
    const slot = inTheWay
      .filter(({ yieldsTo }) => !urgent.some(({ ticket }) => ticket === yieldsTo))
      .sort((a, b) => rankOf(a.priority) - rankOf(b.priority))
      .at(-1);
    if (!slot) return [];
    slot.yieldsTo = waiter.ticket;
    return { slot, by: waiter.run };
  });
}

/** Undefined if the request must go on waiting. */
function answerTo(table: ProjectTable, request: SlotRequest, now: number): string | null | undefined {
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

/** Stand-ins get the work only when none of the agents that it was meant for could start it. */
function availableAgents(table: ProjectTable, request: SlotRequest, now: number): SlotRequest['agents'] {
  if (isPaused(table, request)) return [];
  const isAvailable = ({ id, host }: SlotRequest['agents'][number]) =>
    !isSilent(table.hosts, host, now) &&
    !isActive(cooldownOf(table, id), now) &&
    overBudget(table, request, id).length === 0;
  return (request.agents.some(isAvailable) ? request.agents : request.standIns).filter(isAvailable);
}

/** Of those that have room; among equals, the one that the request prefers. */
function leastBusy(table: ProjectTable, agents: SlotRequest['agents']): string | undefined {
  const busy = (id: string) => tasksOf(table, id).length;
  return agents.filter(({ id, slots }) => busy(id) < slots).sort((a, b) => busy(a.id) - busy(b.id))[0]?.id;
}

/** When the next wait for a vendor, or reservation, ends; Infinity if there is none. */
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

  const barred = (ids.length > 0 ? ids : [null]).map((id) => overBudget(table, request, id));
  if (purpose !== 'meeting' && barred.every((limits) => limits.length > 0)) {
    const reasons = unique(barred.flat().map(({ reason }) => reason));
    return {
      reason: `a person to raise the budget: ${list(reasons, 3)}`,
      limits: unique(barred.flat().map(({ limit }) => limit)),
    };
  }
  if (rest) return { reason: `${describeTime(rest.until, now)}: ${rest.reason}`, limits: [] };

  const reasons = ids.map((id) => {
    const [resting, tasks] = [cooldownOf(table, id), tasksOf(table, id)];
    const host = [...agents, ...standIns].find((agent) => agent.id === id)?.host ?? LOCAL_HOST;
    if (isSilent(table.hosts, host, now)) return `${id} is on ${host}, which is silent`;
    if (purpose !== 'meeting' && isActive(resting, now)) {
      return `${id} ${resting.reason}, and is tried again at ${describeTime(resting.until, now)}`;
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

function isActive(rest: Cooldown, now: number): rest is NonNullable<Cooldown> {
  return rest !== null && rest.until > now;
}

function isPaused({ runs }: ProjectTable, { run }: SlotRequest): boolean {
  return runs.paused.includes(run);
}

function tasksOf({ slots }: ProjectTable, agent: string): string[] {
  return slots.held.filter((slot) => slot.agent === agent).map(({ task }) => task);
}
