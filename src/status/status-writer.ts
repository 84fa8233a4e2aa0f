import type { NewEvent } from '../core/run/events.js';
import { hasEnded } from '../core/run/state.js';
import { nextWakeUp } from '../core/scheduling/slots.js';
import type { RunView } from '../core/views/run-view.js';
import { Mirror } from '../records/mirror.js';
import { liveFiles, type Snapshot } from '../records/status-files.js';
import { withDiskState } from '../state/disk.js';
import { Journal } from '../state/journal.js';
import type { StateFolder } from '../state/state-folder.js';
import { Timekeeper } from '../state/timeline.js';
import type { Board, Posting } from './status-cache.js';
import { Lookout } from './status-reader.js';

/** Without news it still looks this often, since rests end and other processes change files. */
const LOOK_EVERY_MS = 500;

/** The one writer of the files that show how things stand, and how they came to. */
export class Scribe {
  readonly journal: Journal;
  runs: RunView[] = [];
  /** Until it has, `runs` is empty. */
  hasLooked = false;
  readonly #lookout: Lookout;
  readonly #mirror: Mirror;
  readonly #timekeeper: Timekeeper;
  #hasNews = true;
  #lookedAt = 0;
  #restEndsAt = Infinity;

  constructor(
    private readonly state: StateFolder,
    board: Board,
  ) {
    this.journal = new Journal(state);
    this.#lookout = new Lookout(state, board);
    this.#mirror = new Mirror(state.repositoryRoot);
    this.#timekeeper = new Timekeeper(state);
    board.on('post', (posting) => this.#note(posting));
    board.on('signal', (to, name) => {
      if (name !== 'heartbeat') this.journal.noteSignal(to, name);
    });
  }

  tell(event: NewEvent): void {
    this.journal.tell(event);
    this.#hasNews = true;
  }

  async catchUp(): Promise<void> {
    if (!this.#hasNews && performance.now() - this.#lookedAt < LOOK_EVERY_MS) return;
    this.#lookedAt = performance.now();
    if (this.#hasNews || (await this.#hasChangedUnannounced())) await this.write('running');
  }

  /** No workflow posts these. */
  async #hasChangedUnannounced(): Promise<boolean> {
    const changes = [
      await this.#lookout.seesChangedFiles(),
      this.#restEndsAt <= Date.now(),
      this.runs.some((run) => !hasEnded(run) && (withDiskState(run, this.state) !== run || run.needs?.kind === 'disk')),
    ];
    return changes.includes(true) || this.#mirror.wasDisturbed();
  }

  async write(service: Snapshot['service']): Promise<void> {
    this.#hasNews = false;
    try {
      const snapshot = await this.#lookout.snapshot(service);
      this.runs = snapshot.runs;
      this.hasLooked = true;
      this.#restEndsAt = snapshot.project ? nextWakeUp(snapshot.project, Date.now()) : Infinity;
      this.journal.noteRuns(snapshot.runs);
      await this.journal.save();
      await this.#mirror.show(liveFiles(snapshot, this.journal));
    } catch (error) {
      this.#hasNews = true;
      throw error;
    }
  }

  #note({ kind, id, status }: Posting): void {
    this.#hasNews = true;
    if (kind === 'leases') this.journal.noteLeases(status);
    else if (kind === 'project') this.journal.noteSlots(status);
    else if (kind === 'task') {
      this.journal.noteTask(status);
      this.#timekeeper.noteTask(id, status);
    } else if (kind === 'meeting') {
      this.journal.noteMeeting(status);
      this.#timekeeper.noteMeeting(id, status);
    }
  }
}
