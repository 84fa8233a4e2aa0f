// The project's two queues: runs waiting to start, and work waiting for an agent. Plain data; time is passed in.
import * as z from 'zod';
import { amountSchema, budgetSchema, type Amount } from './budget.js';
import { inServingOrder, prioritySchema, serve, type Queued } from './priority.js';
import { count, list } from './text.js';

const asker = { ticket: z.string(), workflow: z.string(), run: z.string(), priority: prioritySchema };

const accountSchema = z.object({ budget: budgetSchema, spent: z.record(z.string(), amountSchema) });
export const runRequestSchema = z.object({ ...asker, maxRuns: z.number().positive(), account: accountSchema });
export type RunRequest = z.infer<typeof runRequestSchema>;

/** A wait for a vendor that is out of quota, or cannot be reached. */
export const restSchema = z.object({ until: z.number(), reason: z.string() });

const agentsSchema = z.array(z.object({ id: z.string(), slots: z.number().positive() }));
export const slotRequestSchema = z.object({
  ...asker,
  /**
   * `work` takes a slot. The others take none, and so cannot deadlock: `standby` waits until an agent could start,
   * `meeting` until it has room, and `call` until the budget and `rest` allow.
   */
  purpose: z.enum(['work', 'standby', 'meeting', 'call']),
  /** A task's id, or the kind of a meeting. */
  task: z.string(),
  /** Best first. */
  agents: agentsSchema,
  standIns: agentsSchema.default([]),
  rest: restSchema.nullable().default(null),
});
export type SlotRequest = z.infer<typeof slotRequestSchema>;

/** What an agent last told its team with `write_state`. */
export const noteSchema = z.object({ run: z.string(), task: z.string(), text: z.string() });

interface AgentEntry {
  id: string;
  lastSeen: number;
  rest: z.infer<typeof restSchema> | null;
  note: z.infer<typeof noteSchema> | null;
}

export interface ProjectTable {
  runs: { active: RunRequest[]; waiting: (RunRequest & Queued)[]; paused: string[] };
  slots: { held: (SlotRequest & { agent: string })[]; waiting: (SlotRequest & Queued)[] };
  agents: AgentEntry[];
  spend: Amount;
}

export function emptyProjectTable(): ProjectTable {
  return {
    runs: { active: [], waiting: [], paused: [] },
    slots: { held: [], waiting: [] },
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

export function updateAgent(table: ProjectTable, id: string, change: Partial<AgentEntry> & { lastSeen: number }): void {
  const known = table.agents.find((agent) => agent.id === id);
  if (known) Object.assign(known, change);
  else table.agents.push({ id, rest: null, note: null, ...change });
}

/** After a person has seen to a quota, there is no need to wait for it. */
export function endRests({ agents, slots }: ProjectTable): void {
  for (const each of [...agents, ...slots.waiting]) each.rest = null;
}

export function describeRunWait({ runs }: ProjectTable): string {
  const active = runs.active.map(({ run }) => run);
  return `its turn, after ${count(active.length, 'active run')} (${list(active, 3)})`;
}
