import type { LogEntry } from '../core/run/log.js';
import type { Overview, Receipt } from '../core/views/project-schemas.js';
import type { RunView } from '../core/views/run-view.js';
import type { Discarded } from '../delivery/discard.js';
import type { Applied } from '../git/apply.js';
import { invitationTo } from '../state/invitation.js';
import { RunLog } from '../state/run-log.js';
import { apply, previewApply, type ApplyOptions, type ApplyPreview } from './control/apply.js';
import { discard } from './control/discard.js';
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
import { revise } from './control/revise.js';
import { closeService, keepServiceUp, openService, signInLink, type ServiceInfo } from './control/service.js';
import { Steering, type DecideOptions } from './control/steering.js';
import { handBack, takeOver, type OpenTakeover, type TakeoverOptions } from './control/takeover.js';
import { Project, type ClientOptions } from './project.js';
import { Details } from './query/details.js';
import { branchToApply, diff, type Diff, type DiffOptions } from './query/diff.js';
import { follow, type FollowOptions } from './query/follow.js';
import { overview } from './query/overview.js';
import { currentStatus, endedRecord, statusOf, updateDeliveries } from './query/status.js';
import { why, type Why, type WhyOptions } from './query/why.js';
import { initialize, type Initialized } from './setup/settings.js';
import type { ReviseOptions } from './submit/follow-up.js';
import { request, type RequestOptions } from './submit/request.js';
import { prepareRevert, retry } from './submit/retry-and-revert.js';
import { startRun } from './submit/start.js';
import {
  prepareMeeting,
  prepareSubmission,
  type MeetOptions,
  type RetryOptions,
  type SubmitOptions,
} from './submit/submission.js';

/**
 * The entry point to Swarm for one repository. Methods that need the service start it. Invalid input or setup throws
 * `UserError`; a failed run is reported in its status and does not throw. A `run` argument is a run's id, the start or
 * the last part of an id, or `last`.
 */
export class SwarmClient {
  private constructor(private readonly project: Project) {}

  /** Opens the repository that contains `options.directory`. Does not start the service. */
  static async open(options: ClientOptions = {}): Promise<SwarmClient> {
    return new SwarmClient(await Project.open(options));
  }

  /** @internal For the service, which already has a `Project`. */
  static of(project: Project): SwarmClient {
    return new SwarmClient(project);
  }

  /**
   * Writes `.doc/swarm.yaml` if it is missing, and reports the agents, setup commands and checks that Swarm will use.
   */
  init(): Promise<Initialized> {
    return initialize(this.project);
  }

  /** Starts a run, and resolves to its id. */
  async submit(options: SubmitOptions): Promise<string> {
    return startRun(this.project, await prepareSubmission(this.project, options));
  }

  /**
   * Adds a request to `.doc/humans.json`. Resolves once the service has picked up the request, or has reported what the
   * request is waiting for.
   */
  request(options: RequestOptions): Promise<Receipt> {
    return request(this.project, options);
  }

  /** Starts a run that holds one meeting on a question, and resolves to the run's id. */
  async meet(options: MeetOptions): Promise<string> {
    return startRun(this.project, await prepareMeeting(this.project, options));
  }

  /**
   * Retries the work that did not land or that no longer fits the user's branch, under the same run id, and resolves to
   * that id. Does nothing if there is no such work. Throws `ConflictError` if the run has not ended.
   */
  async retry(run: string, options: RetryOptions = {}): Promise<string> {
    return retry(this.project, await endedRecord(this.project, run), options);
  }

  /**
   * Asks for changes. For an ended run, this starts a follow-up that knows its request, diff and replies, and resolves to
   * the follow-up's id. A run that waits on a plan plans again, and keeps its id.
   */
  async revise(run: string, text: string, options: ReviseOptions = {}): Promise<string> {
    return revise(this.project, this.resolve(run), text, options);
  }

  /** Starts a new run that reverts an ended run on its team branch, and resolves to the new run's id. */
  async revert(run: string, { checks = true } = {}): Promise<string> {
    return startRun(this.project, await prepareRevert(this.project, await endedRecord(this.project, run), checks));
  }

  /** Returns the full id of a run, given a partial id or `last`. */
  resolve(run: string): string {
    return this.project.records.resolve(run);
  }

  /** Returns the current status of a run. */
  async status(run: string): Promise<RunView> {
    return currentStatus(this.project, run);
  }

  /** Returns the status of every run, newest first. */
  async runs(): Promise<RunView[]> {
    await updateDeliveries(this.project, this.project.records.all());
    return Promise.all(this.project.records.all(this.project.notice).map((record) => statusOf(this.project, record)));
  }

  /** Returns the project's people and hosts, the open entries of humans.json, and problems in user-edited files. */
  overview(): Promise<Overview> {
    return overview(this.project);
  }

  /** Views of a run, its tasks, its meetings and the team, with more detail than `status` gives. */
  get details(): Details {
    return new Details(this.project);
  }

  /** Traces a line, or a whole file, to the commits, tasks, requests and decisions behind it. */
  why(path: string, options: WhyOptions = {}): Promise<Why> {
    return why(this.project, path, options);
  }

  /**
   * Returns the secret that `swarm worker` needs to join from another machine. Anyone who has the secret can run
   * commands on every host.
   */
  invitation(): string {
    return invitationTo(this.project.state);
  }

  /** The root of the repository. */
  get root(): string {
    return this.project.repository.root;
  }

  /** Resolves when the run has ended or waits for a person. */
  async wait(run: string, options: FollowOptions = {}): Promise<RunView> {
    await updateDeliveries(this.project, [this.project.records.read(this.resolve(run))]);
    return follow(this.project, this.resolve(run), options);
  }

  /** Calls `onLog` with each entry that has been logged so far. Does not wait for more entries. */
  async logs(run: string, onLog: (entry: LogEntry) => void): Promise<void> {
    await new RunLog(this.project.state, this.resolve(run)).readFrom(0, onLog);
  }

  /** Cancels a run. Resolves once the agents have stopped and their work is saved. */
  async cancel(run: string): Promise<RunView> {
    return this.#steer(run).cancel();
  }

  /** Sends a comment to a run's meetings and agents. Each agent gets it in mid-turn, or else before its work lands. */
  async comment(run: string, content: string, options: CommentOptions = {}): Promise<RunView> {
    return this.#steer(run).comment(await commentFrom(this.project, content, options));
  }

  /** Answers the question in the run's `needs`. */
  async answer(run: string, text: string, options: Pick<DecideOptions, 'from' | 'need'> = {}): Promise<RunView> {
    return this.#steer(run).answer(text, options);
  }

  /** Stops a task's turn, and resolves when its worktree is ready for you. Call `handBack` when you have finished. */
  async takeOver(run: string, options: TakeoverOptions = {}): Promise<OpenTakeover> {
    return takeOver(this.project, this.resolve(run), options);
  }

  /** Ends a takeover. The work in the worktree goes on to land. */
  async handBack(run: string, { task }: Pick<TakeoverOptions, 'task'> = {}): Promise<RunView> {
    return handBack(this.project, this.resolve(run), task);
  }

  /** Returns true if `name` is a meeting's name or id, as opposed to a run's id. */
  namesMeeting(name: string): Promise<boolean> {
    return namesMeeting(this.project, name);
  }

  /**
   * Sends a comment to a meeting, given by id or by name. If no meeting with that name is open, the comment waits for
   * the next one.
   */
  async commentOnMeeting(meeting: string, content: string, options: CommentOptions = {}): Promise<Delivery> {
    return commentOnMeeting(this.project, meeting, await commentFrom(this.project, content, options));
  }

  /** Tells a meeting that a guest has arrived. `meeting` is the meeting's name, its id or its run. */
  arrive(meeting: string, { guest }: { guest?: string } = {}): Promise<Arrival> {
    return arrive(this.project, meeting, guest);
  }

  /**
   * Approves what a run is waiting on. For a plan, the run uses the current content of the file `needs.plan_file`,
   * unless `options` gives another plan.
   */
  async approve(run: string, reason = '', options: DecideOptions = {}): Promise<RunView> {
    return this.#steer(run).decide('approve', reason, options);
  }

  /** Rejects what a run is waiting on. */
  async reject(run: string, reason = '', { from, need }: Pick<DecideOptions, 'from' | 'need'> = {}): Promise<RunView> {
    return this.#steer(run).decide('reject', reason, { from, need });
  }

  /** Pauses a run. Turns in progress finish, and no task starts a new turn until `resume` is called. */
  async pause(run: string): Promise<RunView> {
    return this.#steer(run).pause();
  }

  /**
   * Resumes a run that is paused, waits for quota or has used up its budget. `budget` is the new total; a plain number
   * applies to the limit that was reached.
   */
  async resume(run: string, { budget }: { budget?: number | string } = {}): Promise<RunView> {
    return this.#steer(run).resume(budget === undefined ? null : String(budget));
  }

  /**
   * With `run`, returns the changes that the run landed. With `run` and `task`, returns that task's changes. Otherwise
   * returns the changes on the team branch that the user's branch does not have.
   */
  diff(options: DiffOptions = {}): Promise<Diff> {
    return diff(this.project, options);
  }

  /**
   * Merges a team branch into the user's checkout: `branch`, else the branch of `run`, else the default team branch.
   * With `only`, takes the work of `run` and no other's.
   */
  async apply(options: ApplyOptions = {}): Promise<Applied> {
    return apply(this.project, await branchToApply(this.project, options), options);
  }

  /** Returns what `apply` would bring with these options, and why it would be refused. Moves no branch. */
  async previewApply(options: ApplyOptions = {}): Promise<ApplyPreview> {
    return previewApply(this.project, await branchToApply(this.project, options), options);
  }

  /** Takes the unapplied work of an ended run off its team branch, and keeps it on a ref. */
  async discard(run: string): Promise<Discarded> {
    return discard(this.project, await endedRecord(this.project, run));
  }

  /** Starts the service, which processes humans.json, and keeps the service running until `down` is called. */
  up(): Promise<ServiceInfo> {
    return keepServiceUp(this.project);
  }

  /** Starts the service if it is not running. `link` opens the web app, signed in. */
  async ui(): Promise<ServiceInfo & { link: string }> {
    const service = await openService(this.project);
    return { ...service, link: `${service.url}/#token=${service.token}` };
  }

  /**
   * Returns a link that signs a browser in. The link works once and expires after two minutes, so it is safe to pass on
   * a browser's command line.
   */
  signInLink(): Promise<string> {
    return signInLink(this.project);
  }

  /** Stops the service. Unfinished runs are saved, and resume when the service next starts. */
  down(): Promise<{ stopped: boolean; unfinished: string[] }> {
    return closeService(this.project);
  }

  /**
   * Removes the worktrees that no live run uses. With `all`, also removes the records and logs of ended runs and, after
   * confirmation, their unlanded work.
   */
  clean({ all = false } = {}): Promise<Cleaned> {
    return clean(this.project, all);
  }

  /** Closes this client's connection. The service and its runs continue. */
  close(): Promise<void> {
    return this.project.close();
  }

  #steer(run: string): Steering {
    return new Steering(this.project, this.resolve(run));
  }
}
