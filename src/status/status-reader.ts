import { join } from 'node:path';
import { installedAgents } from '../agents/registry.js';
import { readEditableFiles } from '../config/editable-files.js';
import { TEMPLATE_FILE } from '../config/minutes-template.js';
import { MEETINGS_FILE, RULES_FILE, SETTINGS_FILE, WORKFLOW_FILE } from '../config/settings-files.js';
import { UserError } from '../core/errors.js';
import { idsOf, workflowId } from '../core/ids.js';
import type { RunContext } from '../core/run/context.js';
import { hasEnded } from '../core/run/state.js';
import { unique } from '../core/text.js';
import { withLiveDetail, type StatusSource } from '../core/views/live-view.js';
import { viewOfRun, type RunView } from '../core/views/run-view.js';
import { fileStamp } from '../files/text-file.js';
import { HUMANS_FILE } from '../inbox/format.js';
import type { Snapshot } from '../records/status-files.js';
import { withDiskState } from '../state/disk.js';
import { savedQuotas } from '../state/quotas.js';
import { RunRecords } from '../state/run-records.js';
import type { StateFolder } from '../state/state-folder.js';

const WATCHED_FILES = [SETTINGS_FILE, RULES_FILE, MEETINGS_FILE, WORKFLOW_FILE, TEMPLATE_FILE, HUMANS_FILE];

interface CachedRun {
  stamp: string;
  view: RunView;
  context: RunContext;
}

/** Reads the status of the whole project. It is polled often, so it rereads only the files that have changed. */
export class StatusReader {
  readonly #records: RunRecords;
  readonly #runs = new Map<string, CachedRun>();
  #editableFiles: { stamp: string; part: Pick<Snapshot, 'agents' | 'people' | 'problems'> } | undefined;

  constructor(
    private readonly state: StateFolder,
    private readonly statuses: StatusSource,
  ) {
    this.#records = new RunRecords(state);
  }

  /** Whether a run's record, or a file that people edit, has changed since the last read. */
  async haveFilesChanged(): Promise<boolean> {
    return [this.#readRecords(), await this.#readEditableFiles()].includes(true);
  }

  /** Newest first. */
  async runs(): Promise<RunView[]> {
    this.#readRecords();
    const runs = await Promise.all([...this.#runs.values()].map((cached) => this.#viewOf(cached)));
    return runs.sort((a, b) => b.submitted_at.localeCompare(a.submitted_at));
  }

  /** Throws if the run's record cannot be read. */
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
      ...{ agents: [], people: [], problems: [], ...this.#editableFiles?.part },
      service,
      quotas: savedQuotas(this.state, idsOf(this.#editableFiles?.part.agents ?? [])),
      runs,
      project: table,
      leases: leases.filter((each) => each !== undefined),
      meetings: meetings.filter((each) => each !== undefined),
    };
  }

  async #viewOf({ view, context }: CachedRun): Promise<RunView> {
    if (hasEnded(view)) return view;
    const live = await this.statuses.status('run', workflowId.run(context.project, view.run));
    if (live && !hasEnded(live)) return withDiskState(await withLiveDetail(live, this.statuses, context), this.state);
    // The run may have ended during the query.
    return this.#records.exists(view.run) ? this.#readRecord(view.run).view : view;
  }

  /** Returns whether any record has changed. */
  #readRecords(): boolean {
    const ids = new Set(this.#records.ids());
    const gone = [...this.#runs.keys()].filter((id) => !ids.has(id));
    for (const id of gone) this.#runs.delete(id);
    const changed = [...ids].filter((id) => {
      try {
        return this.#runs.get(id) !== this.#readRecord(id);
      } catch (error) {
        // `swarm status` reports a damaged record.
        if (error instanceof UserError) return false;
        throw error;
      }
    });
    return gone.length + changed.length > 0;
  }

  #readRecord(id: string): CachedRun {
    const [before, stamp] = [this.#runs.get(id), this.#records.stampOf(id)];
    if (before?.stamp === stamp) return before;
    const record = this.#records.read(id);
    const cached = { stamp, view: viewOfRun(record), context: record.context };
    this.#runs.set(id, cached);
    return cached;
  }

  /** Returns whether any of the files has changed. */
  async #readEditableFiles(): Promise<boolean> {
    const root = this.state.repositoryRoot;
    const stamp = WATCHED_FILES.map((file) => fileStamp(join(root, file))).join();
    if (stamp === this.#editableFiles?.stamp) return false;
    const { definitions, humans, problems } = await readEditableFiles(this.state);
    const listed = definitions?.settings.agents ?? [];
    this.#editableFiles = {
      stamp,
      part: { agents: listed.length > 0 ? listed : installedAgents(), people: humans.people, problems },
    };
    return true;
  }
}
