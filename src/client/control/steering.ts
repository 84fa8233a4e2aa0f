import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { planFrom, readPlan } from '../../config/settings-files.js';
import { limitsReached, parseBudget, type Budget } from '../../core/budget/budget.js';
import { ConflictError, UserError } from '../../core/errors.js';
import { idsOf, workflowId } from '../../core/ids.js';
import type { Comment } from '../../core/meeting/record.js';
import { projectSignals, runSignals, taskSignals } from '../../core/messages/signals.js';
import type { PlanTask, WrittenTask } from '../../core/plan/schema.js';
import type { Need } from '../../core/run/needs.js';
import { hasEnded } from '../../core/run/state.js';
import type { RunView } from '../../core/views/run-view.js';
import { Secrets } from '../../models/secrets.js';
import { CommentFeed } from '../../state/comment-feed.js';
import { touchMarker } from '../../state/marker-files.js';
import type { Project } from '../project.js';
import { statusOf } from '../query/status.js';
import { commentFrom, currentUserName } from './meetings.js';
import { handBack } from './takeover.js';

const POLL_INTERVAL_MS = 100;

export interface DecideOptions {
  /** The name of the person who decides. The default is git's `user.name`. */
  from?: string;
  /** The path of a plan file to run, instead of the plan file that the run wrote for editing. */
  plan?: string;
  /** The tasks to run, as an alternative to `plan`. */
  tasks?: WrittenTask[];
  /** The `needs.id` that this decision answers. If the run now waits on another question, nothing is decided. */
  need?: string;
}

/** The actions that a person can take on a live run. Each resolves once its effect shows in the status. */
export class Steering {
  readonly #workflow: string;

  constructor(
    private readonly project: Project,
    private readonly run: string,
  ) {
    this.#workflow = workflowId.run(project.state.project, run);
  }

  /** Cancelling a run that has ended does nothing. */
  async cancel(): Promise<RunView> {
    if (!hasEnded(await this.#status())) await (await this.project.workflows()).cancel(this.#workflow);
    return this.#pollUntil(hasEnded);
  }

  async comment(comment: Comment): Promise<RunView> {
    const isKept = ({ comments }: RunView) => idsOf(comments).includes(comment.id);
    const { heardAtMeetings } = this.project.records.read(this.run);
    const tooLate = ({ status }: RunView) =>
      new ConflictError(
        `Run ${this.run} has ended (${status}), so no agent would see this. To ask for changes, use \`swarm revise\`.`,
      );
    const before = await this.#status();
    if (hasEnded(before)) throw tooLate(before);
    await (await this.project.workflows()).signal(this.#workflow, runSignals.comment, comment);
    new CommentFeed(this.project.state, this.run).add(comment);
    // A run of an earlier release does not list its comments.
    const after = await this.#pollUntil((now) => !heardAtMeetings || isKept(now) || hasEnded(now));
    if (heardAtMeetings && !isKept(after)) throw tooLate(after);
    return after;
  }

  async answer(text: string, { from, need }: Pick<DecideOptions, 'from' | 'need'>): Promise<RunView> {
    const { content: answer, from: who } = await commentFrom(this.project, text, { from }, 'answer');
    const { status, needs } = await this.#requireLive();
    if (needs?.kind !== 'question' || needs.task === undefined) {
      throw new ConflictError(
        `Run ${this.run} is ${status}, and no agent is waiting for an answer. To speak to its agents, use \`swarm comment\`.`,
      );
    }
    this.#requireSameNeed(needs, need);
    const task = workflowId.task(this.project.records.read(this.run).context, needs.task);
    await (await this.project.workflows()).signal(task, taskSignals.answer, { need: needs.id, from: who, answer });
    const after = await this.#pollUntil((now) => now.needs?.id !== needs.id);
    const asked = after.tasks.find(({ id }) => id === needs.task)?.questions.at(-1);
    if (asked?.question !== needs.question || asked.answer !== null) return after;
    // The time to answer has just run out.
    return this.comment(await commentFrom(this.project, `To "${needs.question}": ${answer}`, { from }));
  }

  #requireSameNeed(needs: Need, expected: string | undefined): void {
    if (expected !== undefined && expected !== needs.id) {
      throw new ConflictError(`Run ${this.run} now waits on another question: ${needs.question}`);
    }
  }

  async decide(
    verdict: 'approve' | 'reject',
    reason: string,
    { from, need, ...edit }: DecideOptions,
    { replan = false } = {},
  ): Promise<RunView> {
    const { status, needs, waiting_for } = await this.#requireLive();
    if (needs?.kind !== 'approval' && needs?.kind !== 'decision') {
      throw new ConflictError(
        `Run ${this.run} is ${status}${needs ? ` for ${waiting_for ?? ''}` : ''}, and has nothing to ${verdict}.`,
      );
    }
    this.#requireSameNeed(needs, need);
    const decision = {
      need: needs.id,
      from: from ?? (await currentUserName(this.project)),
      reason: new Secrets(this.project.records.settings(this.run)).redact(reason.trim()),
      tasks: verdict === 'approve' ? await this.#editedPlan(needs, edit) : null,
      replan,
    };
    await (await this.project.workflows()).signal(this.#workflow, runSignals[verdict], decision);
    return this.#pollUntil((now) => now.needs?.id !== needs.id);
  }

  /** Returns null if the person did not edit the plan. */
  async #editedPlan(
    { plan, plan_file }: Need,
    edit: Pick<DecideOptions, 'plan' | 'tasks'>,
  ): Promise<PlanTask[] | null> {
    const isGiven = edit.plan !== undefined || edit.tasks !== undefined;
    if (isGiven && plan.length === 0) throw new ConflictError(`Run ${this.run} is not waiting on a plan.`);
    const { records, repository } = this.project;
    const path = edit.plan === undefined ? join(repository.root, plan_file ?? '') : resolve(edit.plan);
    if (!isGiven && !(plan_file && existsSync(path))) return null;

    const settings = records.settings(this.run);
    const agents = idsOf(records.read(this.run).context.agents);
    const landed = idsOf((await this.#status()).tasks.filter(({ status }) => status === 'landed'));
    const tasks = edit.tasks
      ? planFrom(edit.tasks, agents, landed)
      : await readPlan(path, edit.plan ?? plan_file ?? path, agents, { done: landed, onNotice: this.project.notice });
    const { redact } = new Secrets(settings);
    return isDeepStrictEqual(tasks, plan) ? null : tasks.map((task) => ({ ...task, prompt: redact(task.prompt) }));
  }

  async pause(): Promise<RunView> {
    await this.#requireLive();
    await this.#signalProject(projectSignals.pause);
    return this.#status();
  }

  /** Also ends the cooldown of agents and routes that are out of quota, so that they are retried immediately. */
  async resume(budget: string | null): Promise<RunView> {
    const before = await this.#requireLive();
    if (before.needs?.kind === 'disk') {
      throw new ConflictError(
        `Run ${this.run} is waiting for ${before.waiting_for ?? ''}, and then resumes automatically.`,
      );
    }
    if (budget !== null) await this.#changeBudget(budget, before);
    else if (before.status === 'waiting' && before.budget_reached.length > 0) {
      throw new UserError(
        `Run ${this.run} is waiting for ${before.waiting_for ?? ''}. Add --budget with the new total.`,
      );
    }
    if (before.status !== 'paused' && budget === null) await handBack(this.project, this.run);
    touchMarker(this.project.state, 'resume');
    await this.#signalProject(projectSignals.resume);
    return this.#status();
  }

  async #changeBudget(text: string, { budget_reached: reached }: RunView): Promise<void> {
    const { project } = this;
    const agents = idsOf(project.records.read(this.run).context.agents);
    const limits = parseBudget(text, agents, reached.length === 1 ? reached[0] : undefined);
    const workflows = await project.workflows();
    const account = async () => {
      const { active = [], waiting = [] } = (await project.workflowStatus())?.runs ?? {};
      return [...active, ...waiting].find(({ run }) => run === this.run)?.account;
    };

    const spent = (await account())?.spent ?? {};
    const [tooLow] = limitsReached({ budget: limits, spent }, { task: null, agent: null });
    if (tooLow) {
      throw new UserError(`--budget is the new total, and with that total ${tooLow.reason} already.`, 'budget');
    }
    await workflows.signal(this.#workflow, runSignals.budget, limits);
    const isApplied = (now: Budget) => Object.entries(limits).every(([name, limit]) => now[name] === limit);
    while (!isApplied((await account())?.budget ?? limits)) await sleep(POLL_INTERVAL_MS);
  }

  async #signalProject(signal: typeof projectSignals.pause): Promise<void> {
    await (
      await this.project.workflows()
    ).signal(workflowId.project(this.project.state.project), signal, { run: this.run });
  }

  async #requireLive(): Promise<RunView> {
    const view = await this.#status();
    if (hasEnded(view)) throw new ConflictError(`Run ${this.run} has ended (${view.status}).`);
    return view;
  }

  async #pollUntil(condition: (view: RunView) => boolean): Promise<RunView> {
    for (;;) {
      const view = await this.#status();
      if (condition(view)) return view;
      await sleep(POLL_INTERVAL_MS);
    }
  }

  #status(): Promise<RunView> {
    return statusOf(this.project, this.project.records.read(this.run));
  }
}
