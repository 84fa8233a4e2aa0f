// The project's two queues: runs waiting to start, and work waiting for an agent. Plain data; time is passed in.
import * as z from 'zod';
import { amountSchema, budgetSchema, limitsReached, type Amount } from '../budget/budget.js';
import type { PendingComments } from '../meeting/pending-comments.js';
import { count, list } from '../text.js';
import type { Host } from './hosts.js';
import { dequeue, inQueueOrder, prioritySchema, rankOf, type Queued } from './priority.js';

/** `ticket` is the unique id of one request, and `workflow` is the id of the workflow that sent it. */
const requester = { ticket: z.string(), workflow: z.string(), run: z.string(), priority: prioritySchema };

const budgetAccountSchema = z.object({ budget: budgetSchema, spent: z.record(z.string(), amountSchema) });
/** A run is `forming` until it has its roles, and `parked` while it waits for a person. */
export const runPhaseSchema = z.enum(['forming', 'working', 'parked']);
export type RunPhase = z.infer<typeof runPhaseSchema>;
export const runRequestSchema = z.object({
  ...requester,
  maxRuns: z.number().positive(),
  account: budgetAccountSchema,
  phase: runPhaseSchema,
  /** Whether the run can work beside earlier ones, so that it need not wait until they have their roles. */
  isParallel: z.boolean().optional(),
});
export type RunRequest = z.infer<typeof runRequestSchema>;

/** A cooldown is a wait for a vendor that is out of quota or unreachable. */
export const cooldownSchema = z.object({ until: z.number(), reason: z.string() });

const agentsSchema = z.array(z.object({ id: z.string(), slots: z.number().positive(), host: z.string() }));
export const slotRequestSchema = z.object({
  ...requester,
  /**
   * Only `work` takes a slot, so the other purposes cannot deadlock. `standby` waits until an agent could start,
   * `meeting` until an agent has a free slot, and `call` until the budget allows a call and the cooldown has ended.
   */
  purpose: z.enum(['work', 'standby', 'meeting', 'call']),
  /** A task's id, or the name of a meeting. */
  task: z.string(),
  /** The preferred agent comes first. */
  agents: agentsSchema,
  /** The fallback agents, which are used if none of `agents` is available. */
  standIns: agentsSchema.default([]),
  /** The ids of the fallback agents that may also take the work if all of `agents` are busy. */
  ifBusy: z.array(z.string()).optional(),
  /** Of the tasks of one run, the one with the longest chain of tasks behind it is served first. */
  chainLength: z.number().optional(),
  /** For work that is nearly done, and that others may wait for. It is served first among those of its priority. */
  goesFirst: z.boolean().optional(),
  /** The cooldown that a `call` request must wait for. */
  rest: cooldownSchema.nullable().default(null),
});
export type SlotRequest = z.infer<typeof slotRequestSchema>;

/** The latest note that an agent shared with its team through `write_state`. */
export const noteSchema = z.object({ run: z.string(), task: z.string(), text: z.string() });

interface AgentEntry {
  id: string;
  lastSeen: number;
  /** The agent's cooldown. */
  rest: z.infer<typeof cooldownSchema> | null;
  note: z.infer<typeof noteSchema> | null;
  /** Until this time, the agent is reserved for the urgent task that interrupted it. */
  reservedUntil: number;
}

/** `yieldsTo` is the ticket of the urgent request that preempted the task in this slot. */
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

export function allRequests({ runs, slots }: ProjectTable): (RunRequest | SlotRequest)[] {
  return [...runs.active, ...runs.waiting, ...slots.held, ...slots.waiting];
}

/** Removes the matching requests, whether they are granted or still waiting. */
export function dropRequests(table: ProjectTable, matches: (request: RunRequest | SlotRequest) => boolean): void {
  const { runs, slots } = table;
  const ended = [...runs.active, ...runs.waiting].filter(matches).map(({ run }) => run);
  const isKept = (request: RunRequest | SlotRequest) => !matches(request);
  table.runs = {
    active: runs.active.filter(isKept),
    waiting: runs.waiting.filter(isKept),
    paused: runs.paused.filter((run) => !ended.includes(run)),
  };
  table.slots = { held: slots.held.filter(isKept), waiting: slots.waiting.filter(isKept) };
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

/**
 * The runs that keep a request from starting. An urgent run starts immediately, and a low-priority run starts only when
 * no other run is busy. A run that waits for a person blocks no other run.
 */
function blockingRuns({ runs, slots }: ProjectTable, request: RunRequest): RunRequest[] {
  const { priority, maxRuns, phase } = request;
  if (priority === 'urgent') return [];
  const needsPerson = (run: RunRequest) =>
    run.phase === 'parked' ||
    runs.paused.includes(run.run) ||
    limitsReached(run.account, { task: null, agent: null }).length > 0;
  const busy = runs.active.filter((run) => !needsPerson(run));
  if (busy.length >= (priority === 'low' ? 1 : maxRuns)) return busy;
  if (request.isParallel) return [];
  // Runs that compete get their roles one at a time. Otherwise a fast reply would let a later run overtake an earlier one.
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

/** Ends all cooldowns, for when a person has fixed the quota problem. */
export function endCooldowns({ agents, slots }: ProjectTable): void {
  for (const each of [...agents, ...slots.waiting]) each.rest = null;
}

export function describeRunWait(table: ProjectTable, request: RunRequest): string {
  const active = blockingRuns(table, request).map(({ run }) => run);
  return `its turn, after ${count(active.length, 'active run')} (${list(active, 3)})`;
}
