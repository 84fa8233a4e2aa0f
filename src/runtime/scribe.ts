import { join } from 'node:path';
import { installedAgents } from '../agents/registry.js';
import { UserError } from '../core/errors.js';
import type { NewEvent } from '../core/events.js';
import { workflowId } from '../core/ids.js';
import { withDetail } from '../core/live-view.js';
import { hasEnded, type RunContext } from '../core/run.js';
import { nextWakeUp } from '../core/slots.js';
import { unique } from '../core/text.js';
import { viewOfRun, type RunView } from '../core/views.js';
import { HUMANS_FILE } from '../humans/format.js';
import { liveFiles, type Snapshot } from '../store/live/files.js';
import { Journal } from '../store/live/journal.js';
import { Mirror } from '../store/live/mirror.js';
import { TEMPLATE_FILE } from '../store/minutes/template.js';
import { readPeoplesFiles } from '../store/peoples-files.js';
import { RunRecords } from '../store/run-records.js';
import { MEETINGS_FILE, RULES_FILE, SETTINGS_FILE, WORKFLOW_FILE } from '../store/settings-files.js';
import type { StateFolder } from '../store/state-folder.js';
import { stampOf } from '../store/text-file.js';
import type { Board } from './board.js';
import { type Posting } from './board.js';
import { withDiskState } from './disk.js';

/** Without news it still looks this often, since rests end and other processes change files. */
const LOOK_EVERY_MS = 500;
const WATCHED = [SETTINGS_FILE, RULES_FILE, MEETINGS_FILE, WORKFLOW_FILE, TEMPLATE_FILE, HUMANS_FILE];

/** The one writer of the files of .doc/ that show how things stand. */
export class Scribe {
  readonly journal: Journal;
  runs: RunView[] = [];
  /** Until it has, `runs` is empty. */
  hasLooked = false;
  readonly #records: RunRecords;
  readonly #mirror: Mirror;
  readonly #known = new Map<string, { stamp: string; view: RunView; context: RunContext }>();
  #written: { stamp: string; part: Pick<Snapshot, 'agents' | 'people' | 'problems'> } | undefined;
  #hasNews = true;
  #lookedAt = 0;
  #restEndsAt = Infinity;

  constructor(
    private readonly state: StateFolder,
    private readonly board: Board,
  ) {
    this.journal = new Journal(state);
    this.#records = new RunRecords(state);
    this.#mirror = new Mirror(state.repositoryRoot);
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
      this.#readRecords(),
      await this.#readPeoplesFiles(),
      this.#restEndsAt <= Date.now(),
      this.runs.some((run) => !hasEnded(run) && (withDiskState(run, this.state) !== run || run.needs?.kind === 'disk')),
    ];
    return changes.includes(true) || this.#mirror.wasDisturbed();
  }

  async write(service: Snapshot['service']): Promise<void> {
    this.#hasNews = false;
    try {
      const snapshot = await this.#snapshot(service);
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

  #note({ kind, status }: Posting): void {
    this.#hasNews = true;
    if (kind === 'leases') this.journal.noteLeases(status);
    else if (kind === 'project') this.journal.noteSlots(status);
    else if (kind === 'task') this.journal.noteTask(status);
    else if (kind === 'meeting') this.journal.noteMeeting(status);
  }

  async #snapshot(service: Snapshot['service']): Promise<Snapshot> {
    const { board } = this;
    const { project } = this.state;
    this.#readRecords();
    await this.#readPeoplesFiles();
    const known = [...this.#known.values()];
    const live = known.filter(({ view }) => !hasEnded(view));
    const runs = await Promise.all(
      known.map(async ({ view, context }) => {
        const posted = hasEnded(view) ? undefined : await board.status('run', workflowId.run(project, view.run));
        return posted && !hasEnded(posted) ? withDiskState(await withDetail(posted, board, context), this.state) : view;
      }),
    );
    const table = await board.status('project', workflowId.project(project));
    const branches = unique(live.map(({ view }) => view.branch));
    const leases = await Promise.all(
      branches.map((branch) => board.status('leases', workflowId.leases(project, branch))),
    );
    const meetings = await Promise.all(
      (table?.meetings.open ?? []).map(({ workflow }) => board.status('meeting', workflow)),
    );
    return {
      ...{ agents: [], people: [], problems: [], ...this.#written?.part },
      service,
      runs: runs.sort((a, b) => b.submitted_at.localeCompare(a.submitted_at)),
      project: table,
      leases: leases.filter((each) => each !== undefined),
      meetings: meetings.filter((each) => each !== undefined),
    };
  }

  /** Whether any has changed. */
  #readRecords(): boolean {
    const ids = new Set(this.#records.ids());
    const gone = [...this.#known.keys()].filter((id) => !ids.has(id));
    for (const id of gone) this.#known.delete(id);
    const changed = [...ids].filter((id) => {
      const [known, stamp] = [this.#known.get(id), this.#records.stampOf(id)];
      if (known?.stamp === stamp) return false;
      try {
        const record = this.#records.read(id);
        this.#known.set(id, { stamp, view: viewOfRun(record), context: record.context });
        return true;
      } catch (error) {
        // `swarm status` reports a damaged record.
        if (error instanceof UserError) return false;
        throw error;
      }
    });
    return gone.length + changed.length > 0;
  }

  /** Whether any has changed. */
  async #readPeoplesFiles(): Promise<boolean> {
    const root = this.state.repositoryRoot;
    const stamp = WATCHED.map((file) => stampOf(join(root, file))).join();
    if (stamp === this.#written?.stamp) return false;
    const { definitions, humans, problems } = await readPeoplesFiles(this.state);
    const listed = definitions?.settings.agents ?? [];
    this.#written = {
      stamp,
      part: { agents: listed.length > 0 ? listed : installedAgents(), people: humans.people, problems },
    };
    return true;
  }
}
