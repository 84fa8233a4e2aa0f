// A person takes a task over from its agent, and hands it back.
import { setTimeout as sleep } from 'node:timers/promises';
import { environmentWithLogin } from '../../agents/accounts/account.js';
import { interactiveCommand } from '../../agents/kinds.js';
import { unconfirmedInWorktree } from '../../config/agent-settings/unconfirmed.js';
import { ConflictError, UserError } from '../../core/errors.js';
import { idsOf, LOCAL_HOST, workflowId } from '../../core/ids.js';
import { taskSignals } from '../../core/messages/signals.js';
import { hasEnded } from '../../core/run/state.js';
import { list } from '../../core/text.js';
import type { RunView, TaskView } from '../../core/views/run-view.js';
import { withoutGitLocation } from '../../git/command.js';
import { Worktree } from '../../git/worktree/worktree.js';
import { Secrets } from '../../models/secrets.js';
import { identify } from '../../process/terminate.js';
import { TakeoverFiles, type Opening } from '../../state/takeovers.js';
import type { Project } from '../project.js';
import { taskIn } from '../query/run-detail.js';
import { statusOf } from '../query/status.js';
import { offerAgentSettings } from '../setup/consent.js';
import { currentUserName } from './meetings.js';

const POLL_INTERVAL_MS = 100;

export interface TakeoverOptions {
  /** May be left out if only one task is in progress. */
  task?: string;
  /** The default is git's `user.name`. */
  from?: string;
  /** If this process ends without handing the task back, the agent finishes the work. */
  pid?: number;
}

export interface Takeover {
  run: string;
  task: string;
  /** The task's worktree. */
  directory: string;
  /** Opens the agent's conversation in `directory`. Null if the agent has none that a person can open. */
  command: string[] | null;
}

/** A takeover in this process, with what is needed to start a program in the worktree. */
export interface OpenTakeover extends Takeover {
  /** The whole environment. It may hold keys, so it is never sent anywhere. */
  env: Record<string, string | undefined>;
  /** Makes the takeover last as long as this process too, in case it outlives the one that started it. */
  addProcess: (pid: number) => Promise<void>;
  /** Whether the run has ended, after which the worktree may go to another task. */
  isOver: () => boolean;
}

export async function takeOver(project: Project, run: string, options: TakeoverOptions): Promise<OpenTakeover> {
  const { context } = project.records.read(run);
  const task = taskToTake(await status(project, run), options.task);
  const host = context.agents.find(({ id }) => id === task.agent)?.host ?? LOCAL_HOST;
  if (host !== LOCAL_HOST) {
    throw new ConflictError(`The task's agent works on ${host}, so its worktree is not on this machine.`);
  }
  if (task.taken_over_by) {
    throw new ConflictError(
      `${task.taken_over_by} has taken this task over already. To end that, run \`swarm resume ${run}\`.`,
    );
  }
  if ((context.bestOf ?? 1) > 1 && task.candidates.length === 0) {
    throw new ConflictError('The candidates are still at work. The task can be taken over once one of them is chosen.');
  }

  const files = new TakeoverFiles(project.state, run, task.id);
  const visit = { id: crypto.randomUUID(), processes: [identify(options.pid) ?? []].flat(), isFinished: false };
  await files.saveVisit(visit);
  const takeover = { id: visit.id, from: options.from ?? (await currentUserName(project)) };
  const opening = await waitForOpening(project, { run, task: task.id, id: visit.id }, async () =>
    (await project.workflows()).signal(workflowId.task(context, task.id), taskSignals.takeover, takeover),
  );

  const settings = project.records.settings(run);
  const agent = settings.agents.find(({ id }) => id === opening.agent);
  const command = agent && opening.session ? interactiveCommand(agent, opening.session) : null;
  // The agent may have written settings that its CLI would now run.
  const worktree = new Worktree(project.repository, opening.directory);
  const items = agent && command ? unconfirmedInWorktree(project.state, worktree, agent).map(({ item }) => item) : [];
  return {
    ...{ run, task: task.id, directory: opening.directory },
    command: (await offerAgentSettings(project, items)) ? command : null,
    env: {
      ...withoutGitLocation(process.env),
      ...opening.env,
      ...(agent && (await environmentWithLogin(agent, new Secrets(settings), { root: project.repository.root }))),
      PWD: opening.directory,
    },
    addProcess: (pid) => files.saveVisit({ ...visit, processes: [...visit.processes, identify(pid) ?? []].flat() }),
    isOver: () => hasEnded(project.records.read(run)),
  };
}

export function withoutEnvironment({ run, task, directory, command }: Takeover): Takeover {
  return { run, task, directory, command };
}

/** Ends the takeover of `task`, or of every task of the run. The work then goes on to land. */
export async function handBack(project: Project, run: string, task?: string): Promise<RunView> {
  const takenOver = ({ tasks }: RunView) =>
    tasks.filter(({ id, taken_over_by }) => taken_over_by !== null && (task === undefined || id === task));
  // This comes before any call to the service, so that the work counts as finished even if that fails.
  const finish = async (id: string) => {
    const files = new TakeoverFiles(project.state, run, id);
    if (files.visit) await files.saveVisit({ ...files.visit, isFinished: true });
  };
  if (task !== undefined && /^[^/]+$/.test(task)) await finish(task);
  let view = await status(project, run);
  if (task !== undefined) taskIn(view, task);
  for (; takenOver(view).length > 0; view = await status(project, run)) {
    for (const { id } of takenOver(view)) await finish(id);
    await sleep(POLL_INTERVAL_MS);
  }
  return view;
}

function taskToTake(view: RunView, id: string | undefined): TaskView {
  if (hasEnded(view)) {
    throw new ConflictError(`Run ${view.run} has ended (${view.status}). To change its work, use \`swarm revise\`.`);
  }
  const isActive = (task: TaskView) => ['waiting', 'running', 'landing'].includes(task.status);
  const named = id === undefined ? undefined : taskIn(view, id);
  if (named && !isActive(named)) throw new ConflictError(`Task ${named.id} is not in progress: it is ${named.status}.`);
  const active = view.tasks.filter(isActive);
  const working = active.filter((task) => task.status === 'running');
  const [first, ...others] = named ? [named] : working.length > 0 ? working : active;
  if (!first) {
    throw new ConflictError(`Run ${view.run} has no task in progress. It is waiting for ${view.waiting_for ?? ''}.`);
  }
  if (others.length > 0) {
    throw new UserError(`Say with --task which task you mean: ${list(idsOf(active), 20)}.`, 'task');
  }
  return first;
}

/** The task's workflow may be about to start, so the request is repeated until it has arrived. */
async function waitForOpening(
  project: Project,
  { run, task, id }: { run: string; task: string; id: string },
  request: () => Promise<boolean>,
): Promise<Opening> {
  const files = new TakeoverFiles(project.state, run, task);
  for (let hasArrived = false; ;) {
    hasArrived ||= await request();
    const { opening, visit } = files;
    if (opening?.id === id) return opening;
    if (visit?.id !== id) throw new ConflictError('Somebody else has just taken this task over.');
    const { status: now, ended_at, error } = taskIn(await status(project, run), task);
    if (ended_at !== null || now === 'cancelled') {
      throw new ConflictError(
        `The task ended before it could be taken over: ${error ?? now}. To change its work, use \`swarm revise\`.`,
      );
    }
    await sleep(POLL_INTERVAL_MS);
  }
}

function status(project: Project, run: string): Promise<RunView> {
  return statusOf(project, project.records.read(run));
}
