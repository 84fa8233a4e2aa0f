// The project's two queues: runs waiting to start, and work waiting for an agent. Plain data; time is passed in.
import * as z from 'zod';
import { inServingOrder, prioritySchema, serve, type Queued } from './priority.js';
import { count, list } from './text.js';
import { NO_USAGE, type Usage } from './usage.js';

const asker = { ticket: z.string(), workflow: z.string(), run: z.string(), priority: prioritySchema };

export const runRequestSchema = z.object({ ...asker, maxRuns: z.number().positive() });
export type RunRequest = z.infer<typeof runRequestSchema>;

export const slotRequestSchema = z.object({
  ...asker,
  /** Null when a meeting asks. It learns that the agent is free and takes no slot, so meetings cannot deadlock. */
  task: z.string().nullable(),
  /** The agents that would do, best first. */
  agents: z.array(z.object({ id: z.string(), slots: z.number().positive() })).min(1),
});
export type SlotRequest = z.infer<typeof slotRequestSchema>;
export type Slot = SlotRequest & { agent: string };

export interface ProjectTable {
  runs: { active: RunRequest[]; waiting: (RunRequest & Queued)[]; paused: string[] };
  slots: { held: Slot[]; waiting: (SlotRequest & Queued)[] };
  agents: { id: string; lastSeen: number; restsUntil: number }[];
  spend: Usage;
}

export function emptyProjectTable(): ProjectTable {
  return {
    runs: { active: [], waiting: [], paused: [] },
    slots: { held: [], waiting: [] },
    agents: [],
    spend: NO_USAGE,
  };
}

export function everyRequest({ runs, slots }: ProjectTable): (RunRequest | SlotRequest)[] {
  return [...runs.active, ...runs.waiting, ...slots.held, ...slots.waiting];
}

/** Ends whatever the matching requests hold or wait for. */
export function dropRequests(table: ProjectTable, matches: (request: RunRequest | SlotRequest) => boolean): void {
  const { runs, slots } = table;
  const ended = [...runs.active, ...runs.waiting].filter(matches).map(({ run }) => run);
  const kept = (request: RunRequest | SlotRequest) => !matches(request);
  table.runs = {
    active: runs.active.filter(kept),
    waiting: runs.waiting.filter(kept),
    paused: runs.paused.filter((run) => !ended.includes(run)),
  };
  table.slots = { held: slots.held.filter(kept), waiting: slots.waiting.filter(kept) };
}

/** An urgent run starts at once, and a low one only when nothing else is going on. */
export function admitRuns({ runs }: ProjectTable): RunRequest[] {
  const room = ({ priority, maxRuns }: RunRequest) =>
    ({ urgent: Infinity, high: maxRuns, medium: maxRuns, low: 1 })[priority];
  const mayStart = (request: RunRequest) => !runs.paused.includes(request.run) && runs.active.length < room(request);
  const nextRun = () => inServingOrder(runs.waiting).find(mayStart);
  const admitted: RunRequest[] = [];
  for (let next = nextRun(); next; next = nextRun()) {
    serve(runs.waiting, next, () => true);
    runs.active.push(next);
    admitted.push(next);
  }
  return admitted;
}

export function grantSlots(table: ProjectTable, now: number): Slot[] {
  const granted: Slot[] = [];
  for (const waiter of inServingOrder(table.slots.waiting)) {
    const agent = table.runs.paused.includes(waiter.run) ? undefined : freeAgent(table, waiter, now);
    if (agent === undefined) continue;
    const takesSlot = waiter.task !== null;
    serve(table.slots.waiting, waiter, (other) => takesSlot && other.agents.some(({ id }) => id === agent));
    const slot = { ...waiter, agent };
    if (takesSlot) table.slots.held.push(slot);
    granted.push(slot);
  }
  return granted;
}

/** The least busy of the agents that have room; among equals, the one that the request prefers. */
function freeAgent(table: ProjectTable, request: SlotRequest, now: number): string | undefined {
  const busy = (id: string) => table.slots.held.filter((slot) => slot.agent === id).length;
  return request.agents
    .filter(({ id, slots }) => busy(id) < slots && restsUntil(table, id) <= now)
    .sort((a, b) => busy(a.id) - busy(b.id))[0]?.id;
}

export function updateAgent(table: ProjectTable, id: string, change: { lastSeen: number; restsUntil?: number }): void {
  const known = table.agents.find((agent) => agent.id === id);
  if (known) Object.assign(known, change);
  else table.agents.push({ id, restsUntil: 0, ...change });
}

function restsUntil(table: ProjectTable, id: string): number {
  return table.agents.find((agent) => agent.id === id)?.restsUntil ?? 0;
}

/** When the next agent that is out of quota may be tried again; Infinity if none is. */
export function nextWakeUp(table: ProjectTable, now: number): number {
  return Math.min(...table.agents.map((agent) => agent.restsUntil).filter((until) => until > now));
}

export function describeRunWait({ runs }: ProjectTable): string {
  const active = runs.active.map(({ run }) => run);
  return `its turn, after ${count(active.length, 'active run')} (${list(active, 3)})`;
}

export function describeSlotWait(table: ProjectTable, request: SlotRequest, now: number): string {
  const reasons = request.agents.map(({ id }) => {
    const until = restsUntil(table, id);
    if (until > now) return `${id} is out of quota until ${new Date(until).toISOString().slice(11, 19)} UTC`;
    const tasks = table.slots.held.filter((slot) => slot.agent === id).map((slot) => slot.task ?? '');
    return tasks.length > 0 ? `${id} is busy with ${list(tasks, 2)}` : `${id} is free, but the run is paused`;
  });
  return `an agent: ${list(reasons, 3)}`;
}
