import { setTimeout as sleep } from 'node:timers/promises';
import { limitsReached, parseBudget, type Budget } from '../core/budget.js';
import { UserError } from '../core/errors.js';
import { idsOf, workflowId } from '../core/ids.js';
import { MAX_REQUEST_BYTES } from '../core/limits.js';
import { projectSignals, runSignals } from '../core/messages.js';
import { hasEnded } from '../core/run.js';
import type { RunView } from '../core/views.js';
import { Secrets } from '../models/secrets.js';
import { mark } from '../runtime/service-record.js';
import type { Project } from './project.js';
import { statusOf } from './status.js';

const LOOK_EVERY_MS = 100;

/** What a person can do to a live run. Each resolves once its effect shows in the status. */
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
    return this.#until(hasEnded);
  }

  async comment(content: string, blocking: boolean): Promise<RunView> {
    if (content.trim() === '') throw new UserError('The comment is empty.');
    if (Buffer.byteLength(content) > MAX_REQUEST_BYTES) {
      throw new UserError('The comment is longer than the limit of 256 KB.');
    }
    await this.#requireLive();
    const comment = {
      from: await this.#person(),
      content: new Secrets(this.project.records.settings(this.run)).redact(content.trim()),
      blocking,
      at: Date.now(),
    };
    await (await this.project.workflows()).signal(this.#workflow, runSignals.comment, comment);
    return this.#status();
  }

  async decide(verdict: 'approve' | 'reject', reason: string): Promise<RunView> {
    const before = await this.#requireLive();
    if (before.status !== 'waiting' || before.budget_reached.length > 0) {
      throw new UserError(`Run ${this.run} is ${before.status}, and has nothing to ${verdict}.`);
    }
    await (
      await this.project.workflows()
    ).signal(this.#workflow, runSignals[verdict], { from: await this.#person(), reason });
    const hasMovedOn = (now: RunView) => now.status !== 'waiting' || now.waiting_for !== before.waiting_for;
    return this.#until(hasMovedOn);
  }

  async pause(): Promise<RunView> {
    await this.#requireLive();
    await this.#tellProject(projectSignals.pause);
    return this.#status();
  }

  /** Also has agents and routes that are out of quota tried again at once. */
  async resume(budget: string | null): Promise<RunView> {
    const before = await this.#requireLive();
    if (budget !== null) await this.#changeBudget(budget, before);
    else if (before.status === 'waiting' && before.budget_reached.length > 0) {
      throw new UserError(
        `Run ${this.run} is waiting for ${before.waiting_for ?? ''}. Add --budget with the new total.`,
      );
    }
    mark(this.project.state, 'resume');
    await this.#tellProject(projectSignals.resume);
    return this.#status();
  }

  async #changeBudget(text: string, { budget_reached: reached }: RunView): Promise<void> {
    const { project } = this;
    const agents = idsOf(project.records.read(this.run).context.agents);
    const limits = parseBudget(text, agents, reached.length === 1 ? reached[0] : undefined);
    const workflows = await project.workflows();
    const account = async () => {
      const { active = [], waiting = [] } =
        (await workflows.status('project', workflowId.project(project.state.project)))?.runs ?? {};
      return [...active, ...waiting].find(({ run }) => run === this.run)?.account;
    };

    const spent = (await account())?.spent ?? {};
    const [tooLow] = limitsReached({ budget: limits, spent }, { task: null, agent: null });
    if (tooLow) throw new UserError(`--budget is the new total, and by that ${tooLow.reason} already.`);
    await workflows.signal(this.#workflow, runSignals.budget, limits);
    const isInForce = (now: Budget) => Object.entries(limits).every(([name, most]) => now[name] === most);
    while (!isInForce((await account())?.budget ?? limits)) await sleep(LOOK_EVERY_MS);
  }

  async #tellProject(signal: typeof projectSignals.pause): Promise<void> {
    await (
      await this.project.workflows()
    ).signal(workflowId.project(this.project.state.project), signal, { run: this.run });
  }

  async #requireLive(): Promise<RunView> {
    const view = await this.#status();
    if (hasEnded(view)) throw new UserError(`Run ${this.run} has ended (${view.status}).`);
    return view;
  }

  async #until(holds: (view: RunView) => boolean): Promise<RunView> {
    for (;;) {
      const view = await this.#status();
      if (holds(view)) return view;
      await sleep(LOOK_EVERY_MS);
    }
  }

  #status(): Promise<RunView> {
    return statusOf(this.project, this.project.records.read(this.run));
  }

  async #person(): Promise<string> {
    const { stdout } = await this.project.repository.tryGit(['config', 'user.name']);
    return stdout || (process.env.USER ?? 'a person');
  }
}
