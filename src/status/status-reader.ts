import { join } from 'node:path';
import { installedAgents } from '../agents/registry.js';
import { readEditableFiles } from '../config/editable-files.js';
import { TEMPLATE_FILE } from '../config/minutes-template.js';
import { MEETINGS_FILE, RULES_FILE, SETTINGS_FILE, WORKFLOW_FILE } from '../config/settings-files.js';
import { UserError } from '../core/errors.js';
import { workflowId } from '../core/ids.js';
import type { RunContext } from '../core/run/context.js';
import { hasEnded } from '../core/run/state.js';
import { unique } from '../core/text.js';
import { withLiveDetail, type StatusSource } from '../core/views/live-view.js';
import { viewOfRun, type RunView } from '../core/views/run-view.js';
import { fileStamp } from '../files/text-file.js';
import { HUMANS_FILE } from '../inbox/format.js';
import type { Snapshot } from '../records/status-files.js';
import { withDiskState } from '../state/disk.js';
import { RunRecords } from '../state/run-records.js';
import type { StateFolder } from '../state/state-folder.js';

const WATCHED = [SETTINGS_FILE, RULES_FILE, MEETINGS_FILE, WORKFLOW_FILE, TEMPLATE_FILE, HUMANS_FILE];

interface Known {
  stamp: string;
  view: RunView;
  context: RunContext;
}

/** Sees how the whole project stands. It is made to be asked often, and reads again only the files that have changed. */
export class StatusReader {
  readonly #records: RunRecords;
  readonly #known = new Map<string, Known>();
  #written: { stamp: string; part: Pick<Snapshot, 'agents' | 'people' | 'problems'> } | undefined;

  constructor(
    private readonly state: StateFolder,
    private readonly statuses: StatusSource,
  ) {
    this.#records = new RunRecords(state);
  }

  /** Whether a run's record, or a file that people edit, has changed since the last look. */
  async haveFilesChanged(): Promise<boolean> {
    return [this.#readRecords(), await this.#readEditableFiles()].includes(true);
  }

  /** Newest first. */
  async runs(): Promise<RunView[]> {
    this.#readRecords();
    const runs = await Promise.all([...this.#known.values()].map((known) => this.#viewOf(known)));
    return runs.sort((a, b) => b.submitted_at.localeCompare(a.submitted_at));
  }

  /** Throws if its record cannot be read. */
  run(id: string): Promise<RunView> {
    return this.#viewOf(this.#readRecord(id));
  }

  async snapshot(service: Snapshot['service']): Promise<Snapshot> {
    const { statuses } = this;
    const { project } = this.state;
    await this.#readEditableFiles();
    const runs = await this.runs();
    const table = await statuses.status('project', workflowId.project(project));
    const branches = unique(runs.filter((run) => !hasEnded(run)).map(({ branch }) => branch));
    const leases = await Promise.all(
      branches.map((branch) => statuses.status('leases', workflowId.leases(project, branch))),
    );
    const meetings = await Promise.all(
      (table?.meetings.open ?? []).map(({ workflow }) => statuses.status('meeting', workflow)),
    );
    return {
      ...{ agents: [], people: [], problems: [], ...this.#written?.part },
      service,
      runs,
      project: table,
      leases: leases.filter((each) => each !== undefined),
      meetings: meetings.filter((each) => each !== undefined),
    };
  }

  async #viewOf({ view, context }: Known): Promise<RunView> {
    if (hasEnded(view)) return view;
    const live = await this.statuses.status('run', workflowId.run(context.project, view.run));
    if (live && !hasEnded(live)) return withDiskState(await withLiveDetail(live, this.statuses, context), this.state);
    // It may have ended while it was being asked.
    return this.#records.exists(view.run) ? this.#readRecord(view.run).view : view;
  }

  /** Whether any has changed. */
  #readRecords(): boolean {
    const ids = new Set(this.#records.ids());
    const gone = [...this.#known.keys()].filter((id) => !ids.has(id));
    for (const id of gone) this.#known.delete(id);
    const changed = [...ids].filter((id) => {
      try {
        return this.#known.get(id) !== this.#readRecord(id);
      } catch (error) {
        // `swarm status` reports a damaged record.
        if (error instanceof UserError) return false;
        throw error;
      }
    });
    return gone.length + changed.length > 0;
  }

  #readRecord(id: string): Known {
    const [before, stamp] = [this.#known.get(id), this.#records.stampOf(id)];
    if (before?.stamp === stamp) return before;
    const record = this.#records.read(id);
    const known = { stamp, view: viewOfRun(record), context: record.context };
    this.#known.set(id, known);
    return known;
  }

  /** Whether any has changed. */
  async #readEditableFiles(): Promise<boolean> {
    const root = this.state.repositoryRoot;
    const stamp = WATCHED.map((file) => fileStamp(join(root, file))).join();
    if (stamp === this.#written?.stamp) return false;
    const { definitions, humans, problems } = await readEditableFiles(this.state);
    const listed = definitions?.settings.agents ?? [];
    this.#written = {
      stamp,
      part: { agents: listed.length > 0 ? listed : installedAgents(), people: humans.people, problems },
    };
    return true;
  }
}
