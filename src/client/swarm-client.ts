import { ConflictError, UserError } from '../core/errors.js';
import type { LogEntry } from '../core/run/log.js';
import { hasEnded, type RunState } from '../core/run/state.js';
import type { Overview, Receipt } from '../core/views/project-schemas.js';
import type { RunView } from '../core/views/run-view.js';
import { applyBranch, type Applied } from '../git/apply.js';
import { issueTicket } from '../service-control/api-access.js';
import { stopService } from '../service-control/start-stop.js';
import { invitationTo } from '../state/invitation.js';
import { touchMarker } from '../state/marker-files.js';
import { RunLog } from '../state/run-log.js';
import { clean, type Cleaned } from './control/clean.js';
import {
  arrive,
  commentFrom,
  commentOnMeeting,
  namesMeeting,
  type Arrival,
  type CommentOptions,
  type Delivery,
} from './control/meetings.js';
import { openService, type ServiceInfo } from './control/service.js';
import { Steering, type DecideOptions } from './control/steering.js';
import { Project, type ClientOptions } from './project.js';
import { Details } from './query/details.js';
import { diffOfBranch, diffOfRun, diffOfTask, teamBranchOf, type Diff, type DiffOptions } from './query/diff.js';
import { follow, type FollowOptions } from './query/follow.js';
import { overview } from './query/overview.js';
import { taskIn } from './query/run-detail.js';
import { statusOf } from './query/status.js';
import { why, type Why, type WhyOptions } from './query/why.js';
import { initialize, type Initialized } from './setup/settings.js';
import { request, type RequestOptions } from './submit/request.js';
import { prepareRetry, prepareRevert } from './submit/retry-and-revert.js';
import { startRun } from './submit/start.js';
import {
  prepareMeeting,
  prepareSubmission,
  type MeetOptions,
  type RetryOptions,
  type SubmitOptions,
} from './submit/submission.js';

/**
 * The one door to a repository's Swarm. Methods that need the service start it. Bad input or set-up throws
 * `UserError`; a run that fails is a status, not an error. A run is named by its id, a part of it, or `last`.
 */
export class SwarmClient {
  private constructor(private readonly project: Project) {}

  static async open(options: ClientOptions = {}): Promise<SwarmClient> {
    return new SwarmClient(await Project.open(options));
  }

  /** @internal For the service, which has its project already. */
  static of(project: Project): SwarmClient {
    return new SwarmClient(project);
  }

  init(): Promise<Initialized> {
    return initialize(this.project);
  }

  /** Starts a run, and resolves to its id. */
  async submit(options: SubmitOptions): Promise<string> {
    return startRun(this.project, await prepareSubmission(this.project, options));
  }

  /** Adds a request to `.doc/humans.json`, and resolves once the service has taken it or said what it waits for. */
  request(options: RequestOptions): Promise<Receipt> {
    return request(this.project, options);
  }

  /** Starts a run that is one meeting, and resolves to its id. */
  async meet(options: MeetOptions): Promise<string> {
    return startRun(this.project, await prepareMeeting(this.project, options));
  }

  /** Does again, under the same id, whatever did not land. A completed run is left as it is. */
  async retry(run: string, options: RetryOptions = {}): Promise<string> {
    const record = await this.#endedRecord(run);
    if (record.status !== 'completed') return startRun(this.project, await prepareRetry(this.project, record, options));
    this.project.notice(`Run ${record.context.run} is complete, so there is nothing to retry.`);
    return record.context.run;
  }

  /** Starts a run that backs another out of its team branch, and resolves to the new run's id. */
  async revert(run: string, { checks = true } = {}): Promise<string> {
    return startRun(this.project, await prepareRevert(this.project, await this.#endedRecord(run), checks));
  }

  /** The whole id of the run that a name stands for. */
  resolve(run: string): string {
    return this.project.records.resolve(run);
  }

  async status(run: string): Promise<RunView> {
    return statusOf(this.project, this.#record(run));
  }

  /** Newest first. */
  runs(): Promise<RunView[]> {
    return Promise.all(this.project.records.all(this.project.notice).map((record) => statusOf(this.project, record)));
  }

  /** Who takes part, what in humans.json is still open, and what is wrong with the files that people edit. */
  overview(): Promise<Overview> {
    return overview(this.project);
  }

  /** More of a run, its tasks and meetings, and the team, than a status holds. */
  get details(): Details {
    return new Details(this.project);
  }

  /** From a line, or a whole file, to the commits, tasks, requests and decisions behind it. */
  why(path: string, options: WhyOptions = {}): Promise<Why> {
    return why(this.project, path, options);
  }

  /** What `swarm worker` needs on another machine. Whoever has it can run commands on every host. */
  invitation(): string {
    return invitationTo(this.project.state);
  }

  /** The root of the repository. */
  get root(): string {
    return this.project.repository.root;
  }

  /** Resolves when the run has ended or waits for a person. */
  async wait(run: string, options: FollowOptions = {}): Promise<RunView> {
    return follow(this.project, this.resolve(run), options);
  }

  /** Passes on what has been logged so far. */
  async logs(run: string, onLog: (entry: LogEntry) => void): Promise<void> {
    await new RunLog(this.project.state, this.resolve(run)).readFrom(0, onLog);
  }

  /** Resolves once the agents have stopped and their work is saved. */
  async cancel(run: string): Promise<RunView> {
    return this.#steer(run).cancel();
  }

  /** Reaches its meetings, and its agents' next turns. */
  async comment(run: string, content: string, options: CommentOptions = {}): Promise<RunView> {
    return this.#steer(run).comment(await commentFrom(this.project, content, options));
  }

  /** Whether `name` is that of a meeting, or the id of one, and not of a run. */
  namesMeeting(name: string): Promise<boolean> {
    return namesMeeting(this.project, name);
  }

  /** A comment for a name waits for the next such meeting if none is open. */
  async commentOnMeeting(meeting: string, content: string, options: CommentOptions = {}): Promise<Delivery> {
    return commentOnMeeting(this.project, meeting, await commentFrom(this.project, content, options));
  }

  /** Tells a meeting, named by its name, its id or its run, that a guest is there. */
  arrive(meeting: string, { guest }: { guest?: string } = {}): Promise<Arrival> {
    return arrive(this.project, meeting, guest);
  }

  /** A plan is carried out as it now stands in the file that `needs.plan_file` names. */
  async approve(run: string, reason = '', options: DecideOptions = {}): Promise<RunView> {
    return this.#steer(run).decide('approve', reason, options);
  }

  async reject(run: string, reason = '', { from, need }: Pick<DecideOptions, 'from' | 'need'> = {}): Promise<RunView> {
    return this.#steer(run).decide('reject', reason, { from, need });
  }

  /** Turns that have begun go on; no task starts another until `resume`. */
  async pause(run: string): Promise<RunView> {
    return this.#steer(run).pause();
  }

  /** Ends a pause or a wait for quota. `budget` is the new total; a plain number is for the limit that was reached. */
  async resume(run: string, { budget }: { budget?: number | string } = {}): Promise<RunView> {
    return this.#steer(run).resume(budget === undefined ? null : String(budget));
  }

  /** What one run landed, what one of its tasks did, or else what the team branch has and the user's does not. */
  async diff({ run, task, branch, stat = false }: DiffOptions = {}): Promise<Diff> {
    const { repository } = this.project;
    if (task !== undefined) {
      if (run === undefined) throw new UserError('--task: name its run too.');
      return diffOfTask(repository, this.#record(run), taskIn(await this.status(run), task), stat);
    }
    if (run !== undefined) return diffOfRun(repository, this.#record(run), stat);
    return diffOfBranch(repository, branch ?? (await teamBranchOf(this.project)), stat);
  }

  /** Merges a team branch, by default the usual one or that of `run`, into the user's checkout. */
  async apply({ run, branch }: { run?: string; branch?: string } = {}): Promise<Applied> {
    const name = branch ?? (run === undefined ? await teamBranchOf(this.project) : this.#record(run).context.branch);
    return applyBranch(this.project.repository, name);
  }

  /** Starts the service, which takes what is in humans.json, and keeps it running until `down`. */
  async up(): Promise<ServiceInfo> {
    const service = await openService(this.project);
    touchMarker(this.project.state, 'up');
    return service;
  }

  /** Starts the service if need be. `link` opens the web app signed in. */
  async ui(): Promise<ServiceInfo & { link: string }> {
    const service = await openService(this.project);
    return { ...service, link: `${service.url}/#token=${service.token}` };
  }

  /** Works once, within two minutes, and so is safe on a browser's command line. */
  async signInLink(): Promise<string> {
    const { url } = await this.project.service();
    return `${url}/#ticket=${issueTicket(this.project.state)}`;
  }

  /** Stops the service. Unfinished runs are saved, and go on when it next starts. */
  async down(): Promise<{ stopped: boolean; unfinished: string[] }> {
    await this.project.close();
    const stopped = await stopService(this.project.state);
    const unfinished = this.project.records.all().filter((run) => !hasEnded(run));
    return { stopped, unfinished: unfinished.map(({ context }) => context.run) };
  }

  clean({ all = false } = {}): Promise<Cleaned> {
    return clean(this.project, all);
  }

  /** Closes this client's connection. The service and its runs go on. */
  close(): Promise<void> {
    return this.project.close();
  }

  #record(run: string): RunState {
    return this.project.records.read(this.resolve(run));
  }

  async #endedRecord(name: string): Promise<RunState> {
    const view = await this.status(name);
    if (!hasEnded(view)) {
      throw new ConflictError(`Run ${view.run} is still ${view.status}. Wait for it, or cancel it first.`);
    }
    return this.#record(view.run);
  }

  #steer(run: string): Steering {
    return new Steering(this.project, this.resolve(run));
  }
}
