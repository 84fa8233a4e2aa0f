import { CancellationScope, isCancellation, patched } from '@temporalio/workflow';
import type { Baseline } from '../../activities/checks.js';
import { shortOutput } from '../../src/core/checks/short-output.js';
import { taskSignals } from '../../src/core/messages/signals.js';
import { needFor } from '../../src/core/run/needs.js';
import type { TaskBrief } from '../../src/core/task/task.js';
import { fenced, list, paragraphs, unique } from '../../src/core/text.js';
import { coordinatorActivities, localActivities } from '../support/activities.js';
import { failWith } from '../support/failures.js';
import { until } from '../support/until.js';
import type { RunController } from './controller.js';

const ADVICE =
  'No task can land until it makes them pass, so continue only if the request is to fix them. ' +
  'If they pass in your checkout, a worktree lacks something: see `setup` and `carry` in .doc/swarm.yaml.';

/** The checks before any change. They run before any agent is paid, or beside the agents if they have passed before. */
export class BaselineChecks {
  /** Undefined unless they were started beside the agents, and are not settled yet. */
  status: TaskBrief['baseline'];
  /** Set when the checks beside the agents have ended. It returns their result, or throws their error. */
  #outcome: (() => Baseline) | undefined;
  readonly #scope = new CancellationScope();
  readonly #waitingTasks: string[] = [];

  constructor(private readonly controller: RunController) {}

  get hasEnded(): boolean {
    return this.#outcome !== undefined;
  }

  /** Urgent runs skip these checks. */
  async start(): Promise<void> {
    const { controller } = this;
    const { context, state } = controller;
    const isDue = context.checks.length > 0 && context.ifChecksFail !== 'ignore' && context.priority !== 'urgent';
    if (!isDue || (state.kind !== 'request' && state.kind !== 'plan')) return;

    const earlier = patched('background-baseline') ? await localActivities.earlierPasses(context) : null;
    if (earlier) context.checkOutputs = earlier.outputs;
    if (earlier?.onTip) return;
    const check = () => coordinatorActivities('Check before any change').checkBranch(context);
    if (!earlier?.onAnyCommit) {
      controller.waitFor(this.#description());
      await this.#actOn(await controller.timed('checks', check));
      return;
    }
    this.status = 'running';
    this.#scope.run(check).then(
      (result) => (this.#outcome = () => result),
      (error: unknown) =>
        (this.#outcome = () => {
          throw error;
        }),
    );
  }

  /** Waits for the checks that run beside the agents, and asks a person if they fail. Throws if the run must stop. */
  async settle(): Promise<void> {
    if (!this.status) return;
    if (!this.hasEnded) this.controller.waitFor(this.#description());
    await this.#actOn((await until(() => this.#outcome))());
    this.#announce(undefined);
  }

  /** Settles the checks while `work` runs, and cancels the work if the run must stop. */
  async settleDuring(work: () => Promise<void>): Promise<void> {
    if (!this.status) return work();
    const [working, settling] = [new CancellationScope(), new CancellationScope()];
    const settled = settling.run(() => this.settle());
    settled.catch(() => working.cancel());
    try {
      await working.run(work);
    } finally {
      settling.cancel();
      // The reason to stop replaces the cancellation that it caused.
      await settled.catch((error: unknown) => {
        if (!isCancellation(error)) throw error;
      });
    }
  }

  /** Keeps a task informed. `known` is the status with which it was started. */
  inform(task: string, known: TaskBrief['baseline']): void {
    if (this.status) this.#waitingTasks.push(task);
    if (known !== this.status) this.#sendStatus(task);
  }

  cancel(): void {
    this.#scope.cancel();
  }

  async #actOn({ failure, outputs, notes = [] }: Baseline): Promise<void> {
    const { controller } = this;
    const { context, state } = controller;
    context.checkOutputs = outputs;
    state.notes = unique([...state.notes, ...notes]);
    if (!failure) return;
    const output = shortOutput(failure, 2000);
    if (failure.kind === 'setup') failWith(`${failure.reason} before any change\n${output}`);

    const finding = `The checks already fail before any change: ${failure.reason}.`;
    context.failingAtStart = paragraphs(finding, output && fenced(output));
    state.notes = unique([...state.notes, finding]);
    controller.log(finding);
    if (context.ifChecksFail === 'warn') return;

    if (this.status) this.#announce('failed');
    const question = paragraphs(finding, output, `${ADVICE} Continue?`);
    const need = needFor({ id: `${controller.ticket}/checks`, kind: 'approval', question });
    const { approved, from, reason } = await controller.askPerson('continuing with failing checks', need);
    if (!approved) failWith(`${from} stopped it, since the checks fail before any change${reason && `: ${reason}`}`);
    if (reason) context.failingAtStart += `\n\n${from} said: ${reason}`;
  }

  #announce(status: 'failed' | undefined): void {
    this.status = status;
    for (const task of this.#waitingTasks) this.#sendStatus(task);
  }

  #sendStatus(task: string): void {
    const { messenger, context } = this.controller;
    const status = this.status === 'failed' ? 'failed' : 'settled';
    void messenger.send(task, taskSignals.baseline, { status, failingAtStart: context.failingAtStart });
  }

  #description(): string {
    return `the checks, before any change (${list(this.controller.context.checks, 3)})`;
  }
}
