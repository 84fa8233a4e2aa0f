// Which agent takes which work, and why work must wait: a slot, a quota, a budget or a pause.
import { limitsReached, type Reached } from './budget.js';
import { describeTime } from './failures.js';
import { inServingOrder, serve } from './priority.js';
import type { ProjectTable, SlotRequest } from './project-table.js';
import { list, unique } from './text.js';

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
  for (const waiter of inServingOrder(table.slots.waiting)) {
    const agent = answerTo(table, waiter, now);
    if (agent === undefined) continue;
    const takesSlot = waiter.purpose === 'work' && agent !== null;
    serve(table.slots.waiting, waiter, (other) => takesSlot && other.agents.some(({ id }) => id === agent));
    if (takesSlot) table.slots.held.push({ ...waiter, agent });
    grants.push({ ...waiter, agent });
  }
  return grants;
}

/** Undefined if the request must go on waiting. */
function answerTo(table: ProjectTable, request: SlotRequest, now: number): string | null | undefined {
  switch (request.purpose) {
    case 'work': {
      const able = ableAgents(table, request, now);
      return able.length === 0 ? null : leastBusy(table, able);
    }
    case 'standby':
      return ableAgents(table, request, now)[0]?.id;
    case 'meeting':
      return isPaused(table, request) ? undefined : leastBusy(table, request.agents);
    case 'call':
      return overBudget(table, request, request.agents[0]?.id ?? null).length > 0 || isAhead(request.rest, now)
        ? undefined
        : null;
  }
}

/** Stand-ins get the work only when none of the agents that it was meant for could start it. */
function ableAgents(table: ProjectTable, request: SlotRequest, now: number): SlotRequest['agents'] {
  if (isPaused(table, request)) return [];
  const isAble = ({ id }: { id: string }) =>
    !isAhead(restOf(table, id), now) && overBudget(table, request, id).length === 0;
  return (request.agents.some(isAble) ? request.agents : request.standIns).filter(isAble);
}

/** Of those that have room; among equals, the one that the request prefers. */
function leastBusy(table: ProjectTable, agents: SlotRequest['agents']): string | undefined {
  const busy = (id: string) => tasksOf(table, id).length;
  return agents.filter(({ id, slots }) => busy(id) < slots).sort((a, b) => busy(a.id) - busy(b.id))[0]?.id;
}

/** When the next wait for a vendor ends; Infinity if there is none. */
export function nextWakeUp({ agents, slots }: ProjectTable, now: number): number {
  return Math.min(...[...agents, ...slots.waiting].flatMap(({ rest }) => (isAhead(rest, now) ? rest.until : [])));
}

export function describeSlotWait(table: ProjectTable, request: SlotRequest, now: number): Wait {
  const { purpose, agents, standIns, rest } = request;
  const able = purpose === 'work' ? ableAgents(table, request, now) : [];
  const ids = (able.length > 0 ? able : [...agents, ...standIns]).map(({ id }) => id);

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
    const [resting, tasks] = [restOf(table, id), tasksOf(table, id)];
    if (purpose !== 'meeting' && isAhead(resting, now)) {
      return `${id} ${resting.reason}, and is tried again at ${describeTime(resting.until, now)}`;
    }
    if (purpose !== 'meeting' && overBudget(table, request, id).length > 0) return `${id} is at its budget`;
    return tasks.length > 0 ? `${id} is busy with ${list(tasks, 2)}` : `${id} is free, but the run is paused`;
  });
  return { reason: `an agent: ${list(reasons, 3)}`, limits: [] };
}

function overBudget({ runs }: ProjectTable, { run, task, purpose }: SlotRequest, agent: string | null): Reached[] {
  const account = runs.active.find((active) => active.run === run)?.account;
  return account ? limitsReached(account, { task: purpose === 'call' ? null : task, agent }) : [];
}

type Rest = SlotRequest['rest'];

function restOf({ agents }: ProjectTable, id: string): Rest {
  return agents.find((agent) => agent.id === id)?.rest ?? null;
}

function isAhead(rest: Rest, now: number): rest is NonNullable<Rest> {
  return rest !== null && rest.until > now;
}

function isPaused({ runs }: ProjectTable, { run }: SlotRequest): boolean {
  return runs.paused.includes(run);
}

function tasksOf({ slots }: ProjectTable, agent: string): string[] {
  return slots.held.filter((slot) => slot.agent === agent).map(({ task }) => task);
}
