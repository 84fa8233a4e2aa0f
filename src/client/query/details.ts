import type { LogPage, LogQuery } from '../../core/run/log.js';
import type { Span } from '../../core/run/timeline.js';
import type { Conversation } from '../../core/views/meeting-schemas.js';
import type { ProjectView, TeamView } from '../../core/views/project-schemas.js';
import type { RunDetail, TaskDetail } from '../../core/views/run-schemas.js';
import type { RunView } from '../../core/views/run-view.js';
import { RunLog } from '../../state/run-log.js';
import { StatusReader } from '../../status/status-reader.js';
import type { Project } from '../project.js';
import { readRecord, type RecordText } from './documents.js';
import { conversationOf, meetingIn } from './meeting-detail.js';
import { viewOfProject } from './overview.js';
import { detailOfRun, detailOfTask, timelineOf } from './run-detail.js';
import { statusOf } from './status.js';
import { teamIn } from './team-view.js';
import type { ViewSources } from './view-sources.js';

/**
 * The detailed views behind `SwarmClient.details`. A `meeting` argument is a meeting's id, or a name, which selects the
 * run's latest meeting with that name.
 */
export class Details {
  readonly #sources: ViewSources;

  constructor(private readonly source: Project) {
    const status: ViewSources['statuses']['status'] = async (kind, id) => (await source.workflows()).status(kind, id);
    this.#sources = { project: source, statuses: { status } };
  }

  project(): Promise<ProjectView> {
    return viewOfProject(this.source);
  }

  async team(): Promise<TeamView> {
    return teamIn(await new StatusReader(this.source.state, this.#sources.statuses).snapshot('running'));
  }

  async run(run: string): Promise<RunDetail> {
    return detailOfRun(this.source, await this.#status(run));
  }

  async task(run: string, task: string): Promise<TaskDetail> {
    return detailOfTask(this.#sources, await this.#status(run), task);
  }

  async meeting(run: string, meeting: string): Promise<Conversation> {
    return conversationOf(this.#sources, await this.#status(run), meeting);
  }

  async timeline(run: string): Promise<Span[]> {
    return timelineOf(this.source, this.source.records.resolve(run));
  }

  async log(run: string, query: LogQuery = {}): Promise<LogPage> {
    return new RunLog(this.source.state, this.source.records.resolve(run)).page(query);
  }

  async minutes(run: string, meeting: string): Promise<RecordText> {
    return readRecord(this.source, 'are no minutes', meetingIn(await this.#status(run), meeting).minutes);
  }

  async report(run: string): Promise<RecordText> {
    return readRecord(this.source, 'is no report', (await this.#status(run)).report);
  }

  #status(run: string): Promise<RunView> {
    const { records } = this.source;
    return statusOf(this.source, records.read(records.resolve(run)));
  }
}
