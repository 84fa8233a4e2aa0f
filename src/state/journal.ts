// The recent past, of which .doc/ shows copies. It is kept in the state folder, so deleting a copy loses nothing.
import * as z from 'zod';
import type { Usage } from '../core/budget/usage.js';
import { parseJson } from '../core/json.js';
import type { StatusOf } from '../core/messages/status-query.js';
import { eventSchema, type NewEvent, type SwarmEvent } from '../core/run/events.js';
import { clip } from '../core/text.js';
import type { RunView } from '../core/views/run-view.js';
import { appendLines, readForwards } from '../files/json-lines.js';
import { writeAtomically } from '../files/text-file.js';
import type { StateFolder } from './state-folder.js';

const FILE = 'journal.json';
/** Where events go when they are no longer recent, for a client that has been away for long. */
const ARCHIVE = 'events.jsonl';
const KEPT = { events: 500, allocations: 500, history: 100, signals: 100 };

interface Allocation {
  resource: 'files' | 'slot';
  run: string;
  task: string;
  /** The branch of a lease, or the agent of a slot. */
  of: string;
  paths?: string[];
  token?: number;
}

type HistoryEntry = { at: string; run: string; outcome: string } & (
  { task: string; commit: string | null; attempts: number; usage: Usage } | { meeting: string }
);

interface Contents {
  version: 1;
  events: SwarmEvent[];
  /** The last event for which the hooks have been started. */
  hookedUpTo: number;
  /** How many hooks of the next event have been started. */
  hooksBegun: number;
  /** For each run, what has been said of it, so that a restart repeats nothing. */
  told: Record<string, string[]>;
  /** By ticket. */
  held: Record<string, Allocation>;
  allocations: (Allocation & { at: string; action: 'granted' | 'released' })[];
  history: Record<string, HistoryEntry[]>;
  signals: { at: string; to: string; signal: string }[];
}

export class Journal {
  readonly contents: Contents;
  #saved: string | null;
  #lastSaved: number;

  /** One that cannot be read starts afresh: nothing depends on it but these logs. */
  constructor(private readonly state: StateFolder) {
    this.#saved = state.read(FILE);
    const saved = parseJson(z.looseObject({ version: z.literal(1) }), this.#saved ?? '');
    this.contents = {
      version: 1,
      events: [],
      hookedUpTo: 0,
      hooksBegun: 0,
      told: {},
      held: {},
      allocations: [],
      history: {},
      signals: [],
      ...saved,
    };
    this.#lastSaved = this.#lastSequence();
    // Its numbers would be used again.
    if (!saved) state.remove(ARCHIVE);
  }

  addEvent(event: NewEvent): void {
    const { events, hookedUpTo } = this.contents;
    events.push({ seq: this.#lastSequence() + 1, at: now(), ...event, text: clip(event.text, 500) });
    const old = events.slice(0, -KEPT.events).filter(({ seq }) => seq <= hookedUpTo);
    appendLines(
      this.state.file(ARCHIVE),
      events.splice(0, old.length).map((each) => JSON.stringify(each)),
    );
  }

  /** The number of the last event that is on disk. A crash could still take a later one back. */
  get lastSaved(): number {
    return this.#lastSaved;
  }

  /** Oldest first. */
  async eventsAfter(since: number, limit: number): Promise<SwarmEvent[]> {
    const recent = this.contents.events.filter(({ seq }) => seq > since && seq <= this.#lastSaved);
    const oldestKept = this.contents.events[0]?.seq ?? 0;
    const found = new Map<number, SwarmEvent>();
    if (since + 1 < oldestKept) {
      await readForwards(this.state.file(ARCHIVE), 0, (line) => {
        const event = parseJson(eventSchema, line.toString());
        if (event && event.seq > since && event.seq < oldestKept) found.set(event.seq, event);
        return found.size < limit;
      });
    }
    return [...found.values(), ...recent].slice(0, limit);
  }

  /** Tells what is new about these runs, which are all that there are. */
  recordRuns(runs: readonly RunView[]): void {
    const told = runs.toReversed().map((run): [string, string[]] => {
      const before = this.contents.told[run.run] ?? [];
      const ending = `ended ${run.ended_at ?? ''}`;
      if (before.includes(ending)) return [run.run, before];
      const news = newsOf(run, ending);
      for (const [key, event] of news) if (!before.includes(key)) this.addEvent({ ...event, run: run.run });
      return [run.run, news.map(([key]) => key)];
    });
    this.contents.told = Object.fromEntries(told);
  }

  recordLeases({ branch, held }: StatusOf['leases']): void {
    this.#recordHeld(
      held.map(({ ticket, run, task, paths, token }) => [
        ticket,
        { resource: 'files', run, task, of: branch, paths, token },
      ]),
      ({ resource, of }) => resource === 'files' && of === branch,
    );
  }

  recordSlots({ slots }: StatusOf['project']): void {
    this.#recordHeld(
      slots.held.map(({ ticket, run, task, agent }) => [ticket, { resource: 'slot', run, task, of: agent }]),
      ({ resource }) => resource === 'slot',
    );
  }

  recordTask({ run, task, status, progress: { agent, commit, attempts, usage, endedAt } }: StatusOf['task']): void {
    if (endedAt === null) return;
    this.addEvent({ type: 'task_ended', run, subject: task, text: status });
    if (agent) this.#addToHistory(agent, { at: now(), run, task, outcome: status, commit, attempts, usage });
  }

  recordMeeting({ summary: { id, outcome }, run, attendees, waitingFor }: StatusOf['meeting']): void {
    if (waitingFor !== null) return;
    for (const agent of attendees) {
      this.#addToHistory(agent, { at: now(), run, meeting: id, outcome: outcome ?? 'cancelled' });
    }
  }

  recordSignal(to: string, signal: string): void {
    this.contents.signals = [...this.contents.signals, { at: now(), to, signal }].slice(-KEPT.signals);
  }

  async save(): Promise<void> {
    const [text, last] = [JSON.stringify(this.contents), this.#lastSequence()];
    if (text !== this.#saved) await writeAtomically(this.state.file(FILE), text);
    this.#saved = text;
    this.#lastSaved = last;
  }

  #lastSequence(): number {
    return this.contents.events.at(-1)?.seq ?? 0;
  }

  #recordHeld(current: [ticket: string, Allocation][], isCovered: (allocation: Allocation) => boolean): void {
    const { held, allocations } = this.contents;
    for (const [ticket, allocation] of Object.entries(held)) {
      if (!isCovered(allocation) || current.some(([other]) => other === ticket)) continue;
      allocations.push({ at: now(), action: 'released', ...allocation });
      Reflect.deleteProperty(held, ticket);
    }
    for (const [ticket, allocation] of current) {
      if (!(ticket in held)) allocations.push({ at: now(), action: 'granted', ...allocation });
      held[ticket] = allocation;
    }
    allocations.splice(0, allocations.length - KEPT.allocations);
  }

  #addToHistory(agent: string, entry: HistoryEntry): void {
    this.contents.history[agent] = [...this.historyOf(agent), entry].slice(-KEPT.history);
  }

  historyOf(agent: string): HistoryEntry[] {
    return Object.hasOwn(this.contents.history, agent) ? (this.contents.history[agent] ?? []) : [];
  }
}

type News = [key: string, Omit<NewEvent, 'run'>];

function newsOf(
  { run, title, status, meetings, stages, needs, waiting_for, error, ended_at }: RunView,
  ending: string,
): News[] {
  const when = (holds: unknown, key: string, type: NewEvent['type'], subject: string, text: string): News[] =>
    holds ? [[key, { type, subject, text }]] : [];
  return [
    ...when(status !== 'queued', 'started', 'run_started', run, title),
    ...meetings.flatMap(({ id, name, outcome }) => [
      ...when(true, `opened ${id}`, 'meeting_opened', id, name),
      ...when(outcome, `outcome ${id}`, 'meeting_ended', id, outcome ?? ''),
    ]),
    ...stages.flatMap(({ name, milestone, status: state }, index) =>
      when(milestone && state === 'done', `milestone ${index}`, 'milestone_reached', milestone ?? '', name),
    ),
    ...when(needs, `needs ${needs?.id ?? ''}`, 'needs_person', run, `waiting for ${waiting_for ?? ''}`),
    ...when(ended_at, ending, 'run_ended', run, error ? `${status}: ${error}` : status),
  ];
}

function now(): string {
  return new Date().toISOString();
}
