// The project's two queues: runs waiting to start, and work waiting for an agent. Plain data; time is passed in.
import * as z from 'zod';
import { amountSchema, budgetSchema, limitsReached, type Amount } from '../budget/budget.js';
import type { PendingComments } from '../meeting/pending-comments.js';
import { count, list } from '../text.js';
import type { Host } from './hosts.js';
import { dequeue, inQueueOrder, prioritySchema, rankOf, type Queued } from './priority.js';

const requester = { ticket: z.string(), workflow: z.string(), run: z.string(), priority: prioritySchema };

const accountSchema = z.object({ budget: budgetSchema, spent: z.record(z.string(), amountSchema) });
/** A run is `forming` until it has its roles, and `parked` while it waits for a person. */
export const runPhaseSchema = z.enum(['forming', 'working', 'parked']);
export type RunPhase = z.infer<typeof runPhaseSchema>;
export const runRequestSchema = z.object({
  ...requester,
  maxRuns: z.number().positive(),
  account: accountSchema,
  phase: runPhaseSchema,
});
export type RunRequest = z.infer<typeof runRequestSchema>;

/** A wait for a vendor that is out of quota, or cannot be reached. */
export const cooldownSchema = z.object({ until: z.number(), reason: z.string() });

const agentsSchema = z.array(z.object({ id: z.string(), slots: z.number().positive(), host: z.string() }));
export const slotRequestSchema = z.object({
  ...requester,
  /**
   * `work` takes a slot. The others take none, and so cannot deadlock: `standby` waits until an agent could start,
   * `meeting` until it has room, and `call` until the budget and `rest` allow.
   */
  purpose: z.enum(['work', 'standby', 'meeting', 'call']),
  /** A task's id, or the name of a meeting. */
  task: z.string(),
  /** Best first. */
  agents: agentsSchema,
  standIns: agentsSchema.default([]),
  rest: cooldownSchema.nullable().default(null),
});
export type SlotRequest = z.infer<typeof slotRequestSchema>;

/** What an agent last told its team with `write_state`. */
export const noteSchema = z.object({ run: z.string(), task: z.string(), text: z.string() });

interface AgentEntry {
  id: string;
  lastSeen: number;
  rest: z.infer<typeof cooldownSchema> | null;
  note: z.infer<typeof noteSchema> | null;
  /** Until then it is kept free for the urgent task that interrupted it. */
  reservedUntil: number;
}

/** `yieldsTo` is the ticket of the urgent request for which its task has been interrupted. */
export type HeldSlot = SlotRequest & { agent: string; yieldsTo?: string };

export interface ProjectTable {
  runs: { active: RunRequest[]; waiting: (RunRequest & Queued)[]; paused: string[] };
  slots: { held: HeldSlot[]; waiting: (SlotRequest & Queued)[] };
  meetings: PendingComments;
  hosts: Host[];
  agents: AgentEntry[];
  spend: Amount;
}

export function emptyProjectTable(): ProjectTable {
  return {
    runs: { active: [], waiting: [], paused: [] },
    slots: { held: [], waiting: [] },
    meetings: { open: [], waiting: [], settled: [] },
    hosts: [],
    agents: [],
    spend: { usd: 0, tokens: 0 },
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
  table.meetings.open = table.meetings.open.filter(({ run }) => !ended.includes(run));
}

export function admitRuns(table: ProjectTable): RunRequest[] {
  const { runs } = table;
  const mayStart = (request: RunRequest) =>
    !runs.paused.includes(request.run) && blockingRuns(table, request).length === 0;
  const nextRun = () => inQueueOrder(runs.waiting).find(mayStart);
  const admitted: RunRequest[] = [];
  for (let next = nextRun(); next; next = nextRun()) {
    dequeue(runs.waiting, next, () => true);
    runs.active.push(next);
    admitted.push(next);
  }
  return admitted;
}

/** An urgent run starts at once, and a low one only when nothing else is going on. A run that needs a person is in nobody's way. */
function blockingRuns({ runs, slots }: ProjectTable, { priority, maxRuns, phase }: RunRequest): RunRequest[] {
  if (priority === 'urgent') return [];
  const needsPerson = (run: RunRequest) =>
    run.phase === 'parked' ||
    runs.paused.includes(run.run) ||
    limitsReached(run.account, { task: null, agent: null }).length > 0;
  const busy = runs.active.filter((run) => !needsPerson(run));
  if (busy.length >= (priority === 'low' ? 1 : maxRuns)) return busy;
  // Requests get their roles one after the other, or a quick answer would put a later one first.
  const isForming = (other: RunRequest) =>
    other.phase === 'forming' && !slots.waiting.some(({ run }) => run === other.run);
  return phase === 'forming'
    ? busy.filter((other) => isForming(other) && rankOf(other.priority) <= rankOf(priority))
    : [];
}

export function updateAgent(table: ProjectTable, id: string, change: Partial<AgentEntry> & { lastSeen: number }): void {
  const known = table.agents.find((agent) => agent.id === id);
  if (known) Object.assign(known, change);
  else table.agents.push({ id, rest: null, note: null, reservedUntil: 0, ...change });
}

/** After a person has seen to a quota, there is no need to wait for it. */
export function endCooldowns({ agents, slots }: ProjectTable): void {
  for (const each of [...agents, ...slots.waiting]) each.rest = null;
}

export function describeRunWait(table: ProjectTable, request: RunRequest): string {
  const active = blockingRuns(table, request).map(({ run }) => run);
  return `its turn, after ${count(active.length, 'active run')} (${list(active, 3)})`;
}
