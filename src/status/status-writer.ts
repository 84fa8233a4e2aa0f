import type { NewEvent } from '../core/run/events.js';
import { hasEnded } from '../core/run/state.js';
import { nextWakeUp } from '../core/scheduling/slots.js';
import type { RunView } from '../core/views/run-view.js';
import { FileMirror } from '../records/mirror.js';
import { statusFiles, type Snapshot } from '../records/status-files.js';
import { withDiskState } from '../state/disk.js';
import { Journal } from '../state/journal.js';
import type { StateFolder } from '../state/state-folder.js';
import { TimelineWriter } from '../state/timeline.js';
import type { StatusCache, StatusUpdate } from './status-cache.js';
import { StatusReader } from './status-reader.js';

/** The writer polls this often even without updates, because cooldowns end and other processes change files. */
const POLL_INTERVAL_MS = 500;

/** The only writer of the status files, the journal and the timelines. */
export class StatusWriter {
  readonly journal: Journal;
  runs: RunView[] = [];
  /** Whether the status has been read at least once. Until then, `runs` is empty. */
  hasRead = false;
  readonly #reader: StatusReader;
  readonly #mirror: FileMirror;
  readonly #timeline: TimelineWriter;
  #isStale = true;
  #writesBegun = 0;
  #lastSync: Promise<unknown> = Promise.resolve();
  #polledAt = 0;
  #cooldownEndsAt = Infinity;

  constructor(
    private readonly state: StateFolder,
    statusCache: StatusCache,
  ) {
    this.journal = new Journal(state);
    this.#reader = new StatusReader(state, statusCache);
    this.#mirror = new FileMirror(state.repositoryRoot);
    this.#timeline = new TimelineWriter(state);
    statusCache.on('publish', (update) => this.#recordUpdate(update));
    statusCache.on('signal', (to, name) => {
      if (name !== 'heartbeat') this.journal.recordSignal(to, name);
    });
  }

  addEvent(event: NewEvent): void {
    this.journal.addEvent(event);
    this.#isStale = true;
  }

  async poll(): Promise<void> {
    if (!this.#isStale && performance.now() - this.#polledAt < POLL_INTERVAL_MS) return;
    this.#polledAt = performance.now();
    if (this.#isStale || (await this.#hasUnpublishedChanges())) await this.write('running');
  }

  /** Detects the changes that no workflow publishes. */
  async #hasUnpublishedChanges(): Promise<boolean> {
    const changes = [
      await this.#reader.haveFilesChanged(),
      this.#cooldownEndsAt <= Date.now(),
      this.runs.some((run) => !hasEnded(run) && (withDiskState(run, this.state) !== run || run.needs?.kind === 'disk')),
    ];
    return changes.includes(true) || this.#mirror.wasChangedExternally();
  }

  async write(service: Snapshot['service']): Promise<void> {
    this.#isStale = false;
    const number = ++this.#writesBegun;
    try {
      const snapshot = await this.#reader.snapshot(service);
      // A slow query can outlast the final write at a stop, and must not replace that with an older state.
      if (number !== this.#writesBegun) return;
      this.runs = snapshot.runs;
      this.hasRead = true;
      this.#cooldownEndsAt = snapshot.project ? nextWakeUp(snapshot.project, Date.now()) : Infinity;
      this.journal.recordRuns(snapshot.runs);
      await this.journal.save();
      // A slow disk can have the same effect, so the files are written by one call at a time.
      const sync = this.#lastSync.then(() =>
        number === this.#writesBegun ? this.#mirror.sync(statusFiles(snapshot, this.journal)) : undefined,
      );
      this.#lastSync = sync.catch(() => undefined);
      await sync;
    } catch (error) {
      this.#isStale = true;
      throw error;
    }
  }

  #recordUpdate({ kind, id, status }: StatusUpdate): void {
    this.#isStale = true;
    if (kind === 'leases') this.journal.recordLeases(status);
    else if (kind === 'project') this.journal.recordSlots(status);
    else if (kind === 'task') {
      this.journal.recordTask(status);
      this.#timeline.recordTask(id, status);
    } else if (kind === 'meeting') {
      this.journal.recordMeeting(status);
      this.#timeline.recordMeeting(id, status);
    }
  }
}
