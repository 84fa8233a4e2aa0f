// A worktree in use for a turn or for the checks: it is prepared, and the user's commands run in it.
import { withRelativePaths } from '../../src/core/paths/checkout-paths.js';
import type { RunContext } from '../../src/core/run/context.js';
import { unique } from '../../src/core/text.js';
import { WorktreeEnvironment } from '../../src/environment/worktree-environment.js';
import { splitOnNul } from '../../src/git/command.js';
import { carryInto } from '../../src/git/worktree/carry.js';
import { removeLeftovers } from '../../src/git/worktree/leftovers.js';
import type { CheckoutTarget } from '../../src/git/worktree/private-git.js';
import { ensureSetUp } from '../../src/git/worktree/setup.js';
import { checkOutSubmodules } from '../../src/git/worktree/submodules.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import { Secrets } from '../../src/models/secrets.js';
import { runCommand, type CommandFailure } from '../../src/process/shell.js';
import { OutputFile } from '../../src/state/output-file.js';
import { RunLog } from '../../src/state/run-log.js';
import type { Dependencies } from '../dependencies.js';
import { throwIfOutOfSpace } from './retry-policy.js';
import { inSandbox } from './worktree-sandbox.js';

export interface WorkspaceUse {
  limitMs: number;
  signal: AbortSignal;
  /** The tasks in whose logs the output belongs. */
  tasks: readonly { run: string; task: string }[];
  /** The run's own `sandbox`, for commands that may run on a worker. */
  sandbox?: boolean;
  /** Untracked files to copy in besides those in `carry`. Checks get none. */
  localRules?: readonly string[];
}

export interface LoggedFailure extends CommandFailure {
  kind: 'setup' | 'check' | 'regenerate' | 'finding';
  /** The file with the whole output; null if there was no output. */
  log: string | null;
  /** Whether the command had a loopback of its own, where no other program can have taken a port. */
  hadOwnPorts: boolean;
}

/**
 * A check sees nothing of the worktree's earlier use but dependencies and caches. A new task also keeps what `setup`
 * built, and a task's next turn keeps all ignored files.
 */
export type Purpose = 'check' | 'new_task' | 'next_turn';

export function useByTask({ run, limits, sandbox }: RunContext, task: string, signal: AbortSignal): WorkspaceUse {
  return { limitMs: limits.check, signal, tasks: [{ run, task }], sandbox };
}

export function environmentIn(worktree: Worktree): Promise<WorktreeEnvironment> {
  const folders = { checkout: worktree.repository.root, worktree: worktree.path, venv: worktree.siblingPath('venv') };
  return WorktreeEnvironment.of(folders, async () => splitOnNul(await worktree.repository.git(['ls-files', '-z'])));
}

export class Workspace {
  readonly #runs: string[];

  private constructor(
    private readonly dependencies: Dependencies,
    private readonly worktree: Worktree,
    readonly environment: WorktreeEnvironment,
    private readonly use: WorkspaceUse,
  ) {
    this.#runs = unique(use.tasks.map(({ run }) => run));
  }

  static async open(dependencies: Dependencies, worktree: Worktree, use: WorkspaceUse): Promise<Workspace> {
    return new Workspace(dependencies, worktree, await environmentIn(worktree), use);
  }

  /** Checks out `target`, and returns the failure of `setup`, if any. */
  async prepare(target: CheckoutTarget, setup: readonly string[], purpose: Purpose): Promise<LoggedFailure | null> {
    const { worktree } = this;
    const settings = this.#runs.map(this.dependencies.settingsOf);
    const keep = settings.flatMap((each) => each.keep);
    const keepBuilt = purpose !== 'check';
    const sweep = purpose === 'next_turn' ? undefined : () => removeLeftovers(worktree, { keep, keepBuilt });
    await worktree.checkOut(target, { sweep });
    for (const problem of await checkOutSubmodules(worktree)) this.log(problem);
    await carryInto(worktree, [...settings.flatMap(({ carry }) => carry), ...(this.use.localRules ?? [])]);
    return ensureSetUp(worktree, {
      commit: target.commit,
      commands: setup,
      toolchain: setup.length > 0 ? this.environment.toolchain(setup) : '',
      keep,
      isReused: purpose !== 'next_turn',
      isCheck: purpose === 'check',
      run: (command) => this.run('setup', command),
      log: (text) => this.log(text),
    });
  }

  async run(kind: LoggedFailure['kind'], command: string): Promise<LoggedFailure | null> {
    const { state, settingsOf } = this.dependencies;
    const { tasks } = this.use;
    const secrets = this.#runs.map((run) => new Secrets(settingsOf(run)));
    const redact = (text: string) => secrets.reduce((redacted, each) => each.redact(redacted), text);
    const logs = this.#runs.map((run) => {
      const [first = 'run', ...others] = tasks.flatMap((each) => (each.run === run ? each.task : []));
      return new RunLog(state, run).output(`${first}/${kind}`, redact, others);
    });
    const [owner = { run: '', task: '' }] = tasks;
    const file = new OutputFile(state, owner.run, `${owner.task}-${kind}`, redact);
    let log: string | null = null;
    try {
      const overrides = await this.environment.overrides();
      const commands = { written: command, toRun: await this.environment.redirectCommand(command) };
      const failure = await this.#runCommand(kind, commands, overrides, (text) =>
        [...logs, file].forEach((each) => each.write(text)),
      );
      if (!failure) return null;
      throwIfOutOfSpace(state);
      if (failure.output.trim() !== '') log = file.keep();
      // The agent that reads this has another worktree, and must not edit the files of this one.
      const clean = (text: string) => withRelativePaths(redact(text), [this.worktree.path]);
      return { ...failure, kind, log, output: clean(failure.output), failedTests: failure.failedTests.map(clean) };
    } finally {
      for (const each of logs) each.close();
      if (log === null) file.discard();
    }
  }

  log(text: string): void {
    logToTasks(this.dependencies, this.use.tasks, text);
  }

  #runCommand(
    kind: LoggedFailure['kind'],
    commands: { written: string; toRun: string },
    env: Record<string, string>,
    onOutput: (text: string) => void,
  ): Promise<Omit<LoggedFailure, 'kind' | 'log'> | null> {
    const { dependencies, worktree, use } = this;
    const spec = { cwd: worktree.path, limits: { totalMs: use.limitMs }, signal: use.signal, onOutput };
    return inSandbox(dependencies, worktree, { runs: this.#runs, isRequired: use.sandbox }, async (sandbox) => {
      const failure = await dependencies.ports.use((port) =>
        runCommand(dependencies.supervisor, kind, commands, {
          ...spec,
          env: { ...env, ...port },
          confine: sandbox?.confine,
        }),
      );
      for (const refusal of sandbox?.refusals ?? []) onOutput(`${refusal}\n`);
      if (!failure) return null;
      const cause = await sandbox?.causeOf(failure.output);
      const blocked = cause ? { reason: `${failure.reason}\n${cause}`, isBlocked: true } : {};
      return { ...failure, ...blocked, hadOwnPorts: sandbox?.hasOwnNetwork ?? false };
    });
  }
}

/** Each run gets the text once. */
export function logToTasks({ state }: Dependencies, tasks: WorkspaceUse['tasks'], text: string): void {
  for (const { run, task } of tasks.filter((each) => tasks.find(({ run }) => run === each.run) === each)) {
    new RunLog(state, run).step(task, text);
  }
}
