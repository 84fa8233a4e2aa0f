import { shortOutput } from '../src/core/checks/short-output.js';
import type { ChangeToCheck, CheckFailure, CheckOutcome, LandingRequest } from '../src/core/landing/merge-queue.js';
import type { RunContext } from '../src/core/run/context.js';
import { list, unique } from '../src/core/text.js';
import type { FailedCommands } from '../src/core/verify/outcome.js';
import { withEnvironment } from '../src/environment/current.js';
import { RunLog } from '../src/state/run-log.js';
import type { Dependencies } from './dependencies.js';
import { describeFlake } from './support/check-retries.js';
import { CheckRunner, type CheckRun } from './support/check-runner.js';
import { withHeartbeats } from './support/in-flight.js';
import { logToTasks, type LoggedFailure } from './support/workspace.js';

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

const MAX_FINDING_OUTPUT = 3000;

export function createCheckActivities(dependencies: Dependencies) {
  const { repository, state, environments, settingsOf } = dependencies;
  const runner = new CheckRunner(dependencies);
  const { cache } = runner;
  /** The failures of the latest batches, by what was checked. If the same passes later, then a test is flaky. */
  const batchFailures = new Map<string, LoggedFailure>();
  /** The changes that passed while they were being verified, by commit, each with the flaky failure if there was one. */
  const earlyPasses = new Map<string, { task: string; flake?: LoggedFailure }>();

  /** If the branch has not moved, the merge queue's commit is the one that has just passed. */
  async function takeEarlyPass(commit: string, [request, ...others]: readonly LandingRequest[]) {
    const pass = request && others.length === 0 ? earlyPasses.get(request.commit) : undefined;
    if (!request || pass?.task !== request.workflow) return undefined;
    earlyPasses.delete(request.commit);
    return (await repository.commitOf(`${commit}^`)) === request.base ? pass : undefined;
  }

  /** The runs of a batch may differ in their environment, their `setup` or their sandbox. Each run's checks get its own. */
  function groupsOf(batch: readonly LandingRequest[]): { environment: string; requests: LandingRequest[] }[] {
    const digests = new Map(unique(batch.map(({ run }) => run)).map((run) => [run, environments.digestOf(run)]));
    const groups = new Map<string, { environment: string; requests: LandingRequest[] }>();
    for (const request of batch) {
      const environment = digests.get(request.run) ?? '';
      const key = JSON.stringify([environment, request.setup, settingsOf(request.run).sandbox]);
      groups.set(key, { environment, requests: [...(groups.get(key)?.requests ?? []), request] });
    }
    return [...groups.values()].filter(({ requests }) => requests.some(({ checks }) => checks.length > 0));
  }

  return {
    /** Returns null if all checks pass on `commit`, and there is nothing to report. */
    runChecks: (branch: string, commit: string, allChecks: string[], batch: LandingRequest[]) =>
      withHeartbeats(async (signal): Promise<CheckOutcome | null> => {
        const earlyPass = await takeEarlyPass(commit, batch);
        if (earlyPass) return { outcome: 'passed', notes: earlyPass.flake ? [describeFlake(earlyPass.flake)] : [] };
        const flakes: LoggedFailure[] = [];
        const key = JSON.stringify([await repository.treeOf(commit), allChecks.toSorted()]);
        for (const { environment, requests } of groupsOf(batch)) {
          const run: CheckRun = {
            ...{ branch, commit, environment, signal, tasks: requests, confirm: batch.length === 1 },
            setup: requests[0]?.setup ?? [],
            checks: unique(requests.flatMap(({ checks }) => checks)),
            limitMs: Math.max(...requests.map(({ checkLimitMs }) => checkLimitMs)),
          };
          const result = await withEnvironment(environments.of(requests[0]?.run), () => runner.check(run));
          const { failure, flake } = result;
          if (failure?.isBlocked) return { outcome: 'error', reason: failure.reason };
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

    /** Checks a change that has failed on the branch, on the commit that its agent started from. */
    checkAlone: (branch: string, change: ChangeToCheck) =>
      withHeartbeats(async (signal): Promise<CheckFailure | null> => {
        const { failure } = await runner.checkAlone(change, { branch, signal, confirm: false });
        return failure && { reason: failure.reason, output: failure.output, log: failure.log };
      }),

    /** Checks a change while it is being verified. A busy port or a refusal of the sandbox is left for the merge queue to report. */
    checkEarly: (branch: string, change: ChangeToCheck) =>
      withHeartbeats(async (signal): Promise<CheckFailure | null> => {
        const { failure, flake } = await runner.checkAlone(change, { branch, signal, confirm: true });
        if (!failure) remember(earlyPasses, change.commit, { task: change.workflow, flake });
        if (!failure || failure.isBlocked) return null;
        return { reason: failure.reason, output: failure.output, log: failure.log };
      }),

    /** Runs a verifier's commands on a change. Each starts from a clean worktree, since it may write files. */
    runFindingCommands: (branch: string, change: ChangeToCheck, commands: string[]) =>
      withHeartbeats(async (signal): Promise<FailedCommands> => {
        const failed: FailedCommands = [];
        for (const command of unique(commands)) {
          const options = { branch, signal, confirm: false, checks: [command], purpose: 'finding' as const };
          const { failure } = await runner.checkAlone(change, options);
          // A command that the sandbox stopped proves nothing about the change.
          if (failure?.isBlocked) logToTasks(dependencies, [change], failure.reason);
          else if (failure) {
            failed.push({ command, output: shortOutput(failure, MAX_FINDING_OUTPUT) || failure.reason });
          }
        }
        return failed;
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
      const use = { limitMs: limits.check, tasks: [{ run, task: 'run' }], confirm: true, purpose: 'baseline' as const };
      const { failure, flake } = await withHeartbeats((signal) =>
        runner.check({ branch, commit, setup, checks, environment, signal, ...use }),
      );
      return {
        failure,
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
