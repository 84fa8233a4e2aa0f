// Recent events and history, of which .doc/ has copies. The journal is in the state folder, so deleting a copy loses
// nothing.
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
/** Older events move to this file, for clients that reconnect after a long time. */
const ARCHIVE = 'events.jsonl';
const MAX_ENTRIES = { events: 500, allocations: 500, history: 100, signals: 100 };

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
  /** The sequence number of the last event whose hooks have been started. */
  hookedUpTo: number;
  /** How many hooks of the next event have been started. */
  hooksBegun: number;
  /** For each run, the keys of the events that were already added, so that a restart repeats no event. */
  told: Record<string, string[]>;
  /** The leases and slots that are held now, by ticket. */
  held: Record<string, Allocation>;
  allocations: (Allocation & { at: string; action: 'granted' | 'released' })[];
  history: Record<string, HistoryEntry[]>;
  signals: { at: string; to: string; signal: string }[];
}

export class Journal {
  readonly contents: Contents;
  #saved: string | null;
  #lastSaved: number;

  /** An unreadable journal is replaced by an empty journal, because only these logs depend on it. */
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
    // A new journal would reuse the sequence numbers in the archive.
    if (!saved) state.remove(ARCHIVE);
  }

  addEvent(event: NewEvent): void {
    const { events, hookedUpTo } = this.contents;
    events.push({ seq: this.#lastSequence() + 1, at: now(), ...event, text: clip(event.text, 500) });
    const old = events.slice(0, -MAX_ENTRIES.events).filter(({ seq }) => seq <= hookedUpTo);
    appendLines(
      this.state.file(ARCHIVE),
      events.splice(0, old.length).map((each) => JSON.stringify(each)),
    );
  }

  /** The sequence number of the last event on disk. A crash could still lose later events. */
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

  /** Adds an event for each change in the runs. `runs` must contain all runs. */
  recordRuns(runs: readonly RunView[]): void {
    const keysByRun = runs.toReversed().map((run): [string, string[]] => {
      const before = this.contents.told[run.run] ?? [];
      const endKey = `ended ${run.ended_at ?? ''}`;
      if (before.includes(endKey)) return [run.run, before];
      const events = eventsOf(run, endKey);
      for (const [key, event] of events) if (!before.includes(key)) this.addEvent({ ...event, run: run.run });
      return [run.run, events.map(([key]) => key)];
    });
    this.contents.told = Object.fromEntries(keysByRun);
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
    this.contents.signals = [...this.contents.signals, { at: now(), to, signal }].slice(-MAX_ENTRIES.signals);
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
    allocations.splice(0, allocations.length - MAX_ENTRIES.allocations);
  }

  #addToHistory(agent: string, entry: HistoryEntry): void {
    this.contents.history[agent] = [...this.historyOf(agent), entry].slice(-MAX_ENTRIES.history);
  }

  historyOf(agent: string): HistoryEntry[] {
    return Object.hasOwn(this.contents.history, agent) ? (this.contents.history[agent] ?? []) : [];
  }
}

type KeyedEvent = [key: string, Omit<NewEvent, 'run'>];

function eventsOf(
  { run, title, status, meetings, stages, needs, waiting_for, error, ended_at }: RunView,
  endKey: string,
): KeyedEvent[] {
  const when = (
    condition: unknown,
    key: string,
    type: NewEvent['type'],
    subject: string,
    text: string,
  ): KeyedEvent[] => (condition ? [[key, { type, subject, text }]] : []);
  return [
    ...when(status !== 'queued', 'started', 'run_started', run, title),
    ...meetings.flatMap(({ id, name, outcome }) => [
      ...when(true, `opened ${id}`, 'meeting_opened', id, name),
      ...when(outcome, `outcome ${id}`, 'meeting_ended', id, outcome ?? ''),
    ]),
    ...stages.flatMap(({ name, milestone, status: state }, index) =>
      when(milestone && state === 'done', `milestone ${index}`, 'milestone_reached', milestone ?? '', name),
    ),
    ...when(
      needs,
      `needs ${needs?.id ?? ''}`,
      'needs_person',
      run,
      needs?.kind === 'question' ? needs.question : `waiting for ${waiting_for ?? ''}`,
    ),
    ...when(ended_at, endKey, 'run_ended', run, error ? `${status}: ${error}` : status),
  ];
}

function now(): string {
  return new Date().toISOString();
}
