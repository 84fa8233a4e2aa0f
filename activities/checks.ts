import type { CheckFailure, CheckOutcome, LandingRequest } from '../src/core/landing/merge-queue.js';
import type { RunContext } from '../src/core/run/context.js';
import { list, unique } from '../src/core/text.js';
import { withEnvironment } from '../src/environment/current.js';
import { untrackedEntries } from '../src/git/worktree/leftovers.js';
import { checkoutTargetAt } from '../src/git/worktree/prepare.js';
import { CheckCache } from '../src/state/check-cache.js';
import { RunLog } from '../src/state/run-log.js';
import type { Dependencies } from './dependencies.js';
import { checkWithRetries, describeBlockedPort, describeFlake, type CheckResult } from './support/check-retries.js';
import { withHeartbeats } from './support/in-flight.js';
import { Mutex } from './support/mutex.js';
import { waitForDiskSpace } from './support/retry-policy.js';
import { logToTasks, Workspace, type LoggedFailure, type WorkspaceUse } from './support/workspace.js';

interface CheckRun extends WorkspaceUse {
  branch: string;
  commit: string;
  setup: string[];
  checks: string[];
  /** The digest of the environment. */
  environment: string;
  confirm: boolean;
  isBaseline?: boolean;
}

export interface Baseline {
  failure: (Pick<LoggedFailure, 'kind' | 'reason' | 'output'> & Partial<Pick<LoggedFailure, 'log'>>) | null;
  outputs: string[];
  /** Absent in a history of an earlier release. */
  notes?: string[];
}

export interface EarlierPasses {
  onTip: boolean;
  onAnyCommit: boolean;
  outputs: string[];
}

const MAX_OUTPUTS = 100;

export function createCheckActivities(dependencies: Dependencies) {
  const { repository, state, pool, ports, environments } = dependencies;
  const cache = new CheckCache(state);
  /** Two runs of one test suite may share a port, a database or a temporary file, so checks never run in parallel. */
  const mutex = new Mutex();
  /** The failures of the latest batches, by what was checked. If the same passes later, then a test is flaky. */
  const batchFailures = new Map<string, LoggedFailure>();

  async function attempt(run: CheckRun, fromClean: boolean): Promise<LoggedFailure | null> {
    const { branch, commit, setup, checks } = run;
    // Runs that start together wait for the same baseline checks.
    if (run.isBaseline && cache.havePassed(run)) return null;
    return pool.borrow('check', async (worktree) => {
      await waitForDiskSpace(state, run.signal);
      if (fromClean) await worktree.remove();
      const workspace = await Workspace.open(dependencies, worktree, run);
      let failure = await workspace.prepare(await checkoutTargetAt(repository, branch, commit), setup, 'check');
      for (const command of checks) failure ??= await workspace.run('check', command);
      if (!failure) await cache.recordPass(run, (await untrackedEntries(worktree)).slice(0, MAX_OUTPUTS));
      if (run.isBaseline && failure?.kind !== 'setup') {
        await cache.recordOutputs((await worktree.newFiles({ byFolder: true })).slice(0, MAX_OUTPUTS));
      }
      return failure;
    });
  }

  async function check(run: CheckRun): Promise<CheckResult> {
    const log = (text: string) => logToTasks(dependencies, run.tasks, text);
    if (mutex.isHeld) log('waiting for the checks of another run to end');
    const result = await mutex.run(run.signal, () =>
      checkWithRetries({ ...run, ports, log, attempt: ({ fromClean }) => attempt(run, fromClean) }),
    );
    if (result.flake) log(describeFlake(result.flake));
    return result;
  }

  /** The runs of a batch may differ in their environment or their `setup`. Each run's checks get its own. */
  function groupsOf(batch: readonly LandingRequest[]): { environment: string; requests: LandingRequest[] }[] {
    const digests = new Map(unique(batch.map(({ run }) => run)).map((run) => [run, environments.digestOf(run)]));
    const groups = new Map<string, { environment: string; requests: LandingRequest[] }>();
    for (const request of batch) {
      const environment = digests.get(request.run) ?? '';
      const key = JSON.stringify([environment, request.setup]);
      groups.set(key, { environment, requests: [...(groups.get(key)?.requests ?? []), request] });
    }
    return [...groups.values()].filter(({ requests }) => requests.some(({ checks }) => checks.length > 0));
  }

  return {
    /** Returns null if all checks pass on `commit`, and there is nothing to report. */
    runChecks: (branch: string, commit: string, allChecks: string[], batch: LandingRequest[]) =>
      withHeartbeats(async (signal): Promise<CheckOutcome | null> => {
        const flakes: LoggedFailure[] = [];
        const key = JSON.stringify([await repository.treeOf(commit), allChecks.toSorted()]);
        for (const { environment, requests } of groupsOf(batch)) {
          const run: CheckRun = {
            ...{ branch, commit, environment, signal, tasks: requests, confirm: batch.length === 1 },
            setup: requests[0]?.setup ?? [],
            checks: unique(requests.flatMap(({ checks }) => checks)),
            limitMs: Math.max(...requests.map(({ checkLimitMs }) => checkLimitMs)),
          };
          const result = await withEnvironment(environments.of(requests[0]?.run), () => check(run));
          const { failure, blockedPort, flake } = result;
          if (blockedPort !== undefined) return { outcome: 'error', reason: describeBlockedPort(blockedPort) };
          if (failure && batch.length > 1) remember(batchFailures, key, failure);
          if (failure) {
            return { outcome: 'check_failed', reason: failure.reason, output: failure.output, log: failure.log };
          }
          if (flake) flakes.push(flake);
        }
        const asBatch = batchFailures.get(key);
        batchFailures.delete(key);
        const notes = [...flakes, ...(asBatch ? [asBatch] : [])].map(describeFlake);
        return notes.length > 0 ? { outcome: 'passed', notes } : null;
      }),

    /** Checks a change on the commit that its agent started from. Returns null if the checks pass. */
    checkAlone: (branch: string, request: LandingRequest) =>
      withHeartbeats(async (signal): Promise<CheckFailure | null> => {
        const { run, commit, setup, checks, checkLimitMs } = request;
        const use = { limitMs: checkLimitMs, tasks: [request], signal, confirm: false };
        const { failure } = await withEnvironment(environments.of(run), () =>
          check({ branch, commit, setup, checks, environment: environments.digestOf(run), ...use }),
        );
        return failure && { reason: failure.reason, output: failure.output, log: failure.log };
      }),

    /** Says where the run's checks are known to have passed. */
    async earlierPasses({ run, branch, setup, checks }: RunContext): Promise<EarlierPasses> {
      const { commit } = await repository.existingBranch(branch);
      const onTip = cache.havePassed({ commit, checks, environment: environments.digestOf(run) });
      return { onTip, onAnyCommit: cache.haveEverPassed({ setup, checks }), outputs: cache.outputs };
    },

    /** Runs the baseline checks on the tip of the team branch, unless they have already passed on that commit. */
    async checkBranch({ run, branch, setup, checks, limits }: RunContext): Promise<Baseline> {
      const { commit } = await repository.existingBranch(branch);
      const environment = environments.digestOf(run);
      if (cache.havePassed({ commit, checks, environment })) return { failure: null, outputs: cache.outputs };
      new RunLog(state, run).step('run', `checking before any change: ${list(checks, 3)}`);
      const use = { limitMs: limits.check, tasks: [{ run, task: 'run' }], confirm: true, isBaseline: true };
      const { failure, blockedPort, flake } = await withHeartbeats((signal) =>
        check({ branch, commit, setup, checks, environment, signal, ...use }),
      );
      const reason = blockedPort === undefined ? failure?.reason : describeBlockedPort(blockedPort);
      return {
        failure: failure && { ...failure, reason: reason ?? failure.reason },
        outputs: cache.outputs,
        notes: flake ? [describeFlake(flake)] : [],
      };
    },
  };
}

const MAX_REMEMBERED = 32;

function remember<T>(map: Map<string, T>, key: string, value: T): void {
  map.set(key, value);
  for (const oldest of [...map.keys()].slice(0, -MAX_REMEMBERED)) map.delete(oldest);
}
