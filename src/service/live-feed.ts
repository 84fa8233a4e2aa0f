// Streams of the project's state, with a new value at each change. They read the status cache, and send Temporal no query.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Project } from '../client/project.js';
import { conversationOf } from '../client/query/meeting-detail.js';
import { viewOfProject } from '../client/query/overview.js';
import { detailOfRun, detailOfTask, summaryOfRun, timelineOf } from '../client/query/run-detail.js';
import { teamIn } from '../client/query/team-view.js';
import type { ViewSources } from '../client/query/view-sources.js';
import type { LogPage, LogQuery } from '../core/run/log.js';
import type { Span } from '../core/run/timeline.js';
import type { Conversation } from '../core/views/meeting-schemas.js';
import type { EventPage, ProjectView, TeamView } from '../core/views/project-schemas.js';
import type { RunDetail, RunSummary, TaskDetail } from '../core/views/run-schemas.js';
import type { Journal } from '../state/journal.js';
import { RunLog } from '../state/run-log.js';
import type { StatusCache } from '../status/status-cache.js';
import { StatusReader } from '../status/status-reader.js';

const POLL_INTERVAL_MS = 40;
/** Files change and cooldowns end without a status update, so the state is also read at this interval. */
const MAX_INTERVAL_MS = 600;
/** A watcher pauses this many times as long as its last read took, so that it cannot slow down the work. */
const PAUSE_FACTOR = 4;
const PAGE_EVENTS = 500;

/**
 * Nothing is queued for a watcher: the next value is read only when the watcher asks for it. A slow watcher therefore
 * skips states, but misses no log entry or event. Each sequence ends by throwing, once `signal` is aborted.
 */
export class LiveFeed {
  readonly #reader: StatusReader;
  readonly #sources: ViewSources;
  #updates = 0;

  constructor(
    private readonly source: Project,
    statusCache: StatusCache,
    private readonly journal: Journal,
  ) {
    this.#reader = new StatusReader(source.state, statusCache);
    this.#sources = { project: source, statuses: statusCache };
    statusCache.on('publish', () => this.#updates++);
  }

  project(signal: AbortSignal): AsyncIterable<ProjectView> {
    return changesOf(
      () => viewOfProject(this.source),
      signal,
      () => 0,
    );
  }

  runs(signal: AbortSignal): AsyncIterable<RunSummary[]> {
    return this.#changesOf(async () => (await this.#reader.runs()).map(summaryOfRun), signal);
  }

  team(signal: AbortSignal): AsyncIterable<TeamView> {
    return this.#changesOf(async () => teamIn(await this.#reader.snapshot('running')), signal);
  }

  run(run: string, signal: AbortSignal): AsyncIterable<RunDetail> {
    return this.#ofRun(run, signal, async (id) => detailOfRun(this.source, await this.#reader.run(id)));
  }

  task(run: string, task: string, signal: AbortSignal): AsyncIterable<TaskDetail> {
    return this.#ofRun(run, signal, async (id) => detailOfTask(this.#sources, await this.#reader.run(id), task));
  }

  meeting(run: string, meeting: string, signal: AbortSignal): AsyncIterable<Conversation> {
    return this.#ofRun(run, signal, async (id) => conversationOf(this.#sources, await this.#reader.run(id), meeting));
  }

  timeline(run: string, signal: AbortSignal): AsyncIterable<Span[]> {
    return this.#ofRun(run, signal, (id) => timelineOf(this.source, id));
  }

  /** Without `from`, it begins with the last page. */
  async *log(run: string, query: Omit<LogQuery, 'before'>, signal: AbortSignal): AsyncIterable<LogPage> {
    const log = new RunLog(this.source.state, this.source.records.resolve(run));
    let page = await log.page(query);
    for (yield page; ;) {
      await sleep(POLL_INTERVAL_MS, undefined, { signal });
      page = await log.page({ ...query, from: page.next });
      if (page.entries.length > 0) yield page;
    }
  }

  /** Without `since`, it begins now, with an empty page that gives the current position. */
  async *events(since: number | undefined, signal: AbortSignal): AsyncIterable<EventPage> {
    let page = await this.eventsAfter(since ?? this.journal.lastSaved);
    for (yield page; ; yield page) {
      while (this.journal.lastSaved <= page.next) await sleep(POLL_INTERVAL_MS, undefined, { signal });
      page = await this.eventsAfter(page.next);
    }
  }

  async eventsAfter(since: number): Promise<EventPage> {
    // A number above the latest was given out before the state folder was deleted and created again.
    const after = since > this.journal.lastSaved ? 0 : since;
    const events = await this.journal.eventsAfter(after, PAGE_EVENTS);
    return { events, next: events.at(-1)?.seq ?? after };
  }

  /** The name `last` is resolved once, so that the stream stays with the same run. */
  #ofRun<T>(name: string, signal: AbortSignal, read: (run: string) => Promise<T>): AsyncIterable<T> {
    const { records } = this.source;
    let id = name;
    return this.#changesOf(() => read((id = records.resolve(id))), signal);
  }

  #changesOf<T>(read: () => Promise<T>, signal: AbortSignal): AsyncIterable<T> {
    return changesOf(read, signal, () => this.#updates);
  }
}

async function* changesOf<T>(read: () => Promise<T>, signal: AbortSignal, version: () => number): AsyncIterable<T> {
  for (let last: string | undefined; ;) {
    const [seen, began] = [version(), performance.now()];
    const value = await read();
    const text = JSON.stringify(value);
    const pauseMs = Math.min(PAUSE_FACTOR * (performance.now() - began), MAX_INTERVAL_MS);
    if (text !== last) yield value;
    last = text;
    await sleep(pauseMs, undefined, { signal });
    do await sleep(POLL_INTERVAL_MS, undefined, { signal });
    while (version() === seen && performance.now() - began < MAX_INTERVAL_MS);
  }
}
