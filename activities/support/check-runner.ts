import { inUseRefs } from '../../src/core/ids.js';
import type { ChangeToCheck } from '../../src/core/landing/merge-queue.js';
import { withEnvironment } from '../../src/environment/current.js';
import { updateRefs } from '../../src/git/refs.js';
import { untrackedEntries } from '../../src/git/worktree/leftovers.js';
import { checkoutTargetAt } from '../../src/git/worktree/prepare.js';
import { CheckCache } from '../../src/state/check-cache.js';
import type { Dependencies } from '../dependencies.js';
import { checkWithRetries, describeFlake, type CheckResult } from './check-retries.js';
import { Mutex } from './mutex.js';
import { waitForDiskSpace } from './retry-policy.js';
import { logToTasks, Workspace, type LoggedFailure, type WorkspaceUse } from './workspace.js';

const MAX_OUTPUTS = 100;

export interface CheckRun extends WorkspaceUse {
  branch: string;
  commit: string;
  setup: string[];
  checks: string[];
  /** The digest of the environment. */
  environment: string;
  confirm: boolean;
  /** A `finding` is a verifier's command. It runs as a check does, but its result says nothing about the checks. */
  purpose?: 'baseline' | 'finding';
}

/** Runs commands in clean worktrees, one run at a time. */
export class CheckRunner {
  readonly cache: CheckCache;
  /** Two runs of one test suite may share a port, a database or a temporary file, so checks never run in parallel. */
  readonly #mutex = new Mutex();

  constructor(private readonly dependencies: Dependencies) {
    this.cache = new CheckCache(dependencies.state);
  }

  async check(run: CheckRun): Promise<CheckResult> {
    const { dependencies } = this;
    const log = (text: string) => logToTasks(dependencies, run.tasks, text);
    if (this.#mutex.isHeld) log('waiting for other checks to end');
    const result = await this.#mutex.run(run.signal, () =>
      checkWithRetries({
        ...run,
        ports: dependencies.ports,
        log,
        attempt: ({ fromClean }) => this.#attempt(run, fromClean),
      }),
    );
    if (result.flake) log(describeFlake(result.flake));
    return result;
  }

  /** Checks a change on the commit that its agent started from, with the commit message that it would land with. */
  checkAlone(
    change: ChangeToCheck,
    options: Pick<CheckRun, 'branch' | 'signal' | 'confirm'> & Partial<CheckRun>,
  ): Promise<CheckResult> {
    const { repository, environments } = this.dependencies;
    const { run, base, message, setup, checks, checkLimitMs: limitMs } = change;
    return withEnvironment(environments.of(run), async () => {
      const commit = await repository.commitTree(`${change.commit}^{tree}`, [base], message);
      await updateRefs(repository, [{ ref: `${inUseRefs(run)}/${change.task}+checked`, to: commit }]);
      const environment = environments.digestOf(run);
      return this.check({ commit, setup, checks, environment, limitMs, tasks: [change], ...options });
    });
  }

  async #attempt(run: CheckRun, fromClean: boolean): Promise<LoggedFailure | null> {
    const { cache, dependencies } = this;
    const { repository, state, pool } = dependencies;
    const { branch, commit, setup, checks, purpose } = run;
    // Runs that start together wait for the same baseline checks.
    if (purpose === 'baseline' && cache.havePassed(run)) return null;
    return pool.borrow('check', async (worktree) => {
      await waitForDiskSpace(state, run.signal);
      if (fromClean) await worktree.remove();
      const workspace = await Workspace.open(dependencies, worktree, run);
      let failure = await workspace.prepare(await checkoutTargetAt(repository, branch, commit), setup, 'check');
      for (const command of checks) failure ??= await workspace.run(purpose === 'finding' ? purpose : 'check', command);
      if (!failure && purpose !== 'finding') {
        await cache.recordPass(run, (await untrackedEntries(worktree)).slice(0, MAX_OUTPUTS));
      }
      if (purpose === 'baseline' && failure?.kind !== 'setup') {
        await cache.recordOutputs((await worktree.newFiles({ byFolder: true })).slice(0, MAX_OUTPUTS));
      }
      return failure;
    });
  }
}
