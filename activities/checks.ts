import type { CommandFailure } from '../src/agents/process/shell.js';
import type { LandingRequest, Verdict } from '../src/core/landing.js';
import type { RunContext } from '../src/core/run.js';
import { list } from '../src/core/text.js';
import { carryInto } from '../src/git/worktree/carry.js';
import { positionAt } from '../src/git/worktree/prepare.js';
import { ensureSetUp } from '../src/git/worktree/setup.js';
import { PassedChecks } from '../src/store/passed-checks.js';
import { RunLog } from '../src/store/run-log.js';
import type { Dependencies } from './dependencies.js';
import { loggedCommands, type CommandSite } from './support/commands.js';
import { withHeartbeats } from './support/errands.js';
import { untilThereIsSpace } from './support/faults.js';

interface Trial extends Pick<CommandSite, 'limitMs' | 'tasks'> {
  branch: string;
  commit: string;
  setup: string[];
  checks: string[];
}

type Failure = CommandFailure & { kind: 'setup' | 'check' };

export function createCheckActivities(dependencies: Dependencies) {
  const { repository, state, pool, settingsOf } = dependencies;
  const passed = new PassedChecks(state);

  function carryOut({ branch, commit, setup, checks, ...site }: Trial): Promise<Failure | null> {
    return withHeartbeats((signal) =>
      pool.borrow('check', async (worktree) => {
        const run = async (kind: Failure['kind'], commands: string[]) => {
          const failure = await loggedCommands(dependencies, kind, commands, { ...site, signal, cwd: worktree.path });
          return failure && { ...failure, kind };
        };
        await untilThereIsSpace(state, signal);
        await worktree.checkOut(await positionAt(repository, branch, commit));
        await carryInto(
          worktree,
          site.tasks.flatMap((task) => settingsOf(task.run).carry),
        );
        const failure =
          (await ensureSetUp(worktree, commit, setup, () => run('setup', setup))) ?? (await run('check', checks));
        if (!failure) await passed.note(commit, checks);
        return failure;
      }),
    );
  }

  return {
    /** Null if all of `checks` pass on `commit`. */
    async runChecks(
      branch: string,
      commit: string,
      checks: string[],
      batch: LandingRequest[],
    ): Promise<Verdict | null> {
      const setup = batch.at(-1)?.setup ?? [];
      const limitMs = Math.max(...batch.map(({ checkLimitMs }) => checkLimitMs));
      const failure = await carryOut({ branch, commit, setup, checks, limitMs, tasks: batch });
      return failure && { outcome: 'check_failed', reason: failure.reason, output: failure.output };
    },

    /** Null if the run's checks pass on its branch as that stands, or have passed there before. */
    async checkBranch({ run, branch, setup, checks, limits }: RunContext): Promise<Failure | null> {
      const { commit } = await repository.existingBranch(branch);
      if (passed.includes(commit, checks)) return null;
      new RunLog(state, run).note('run', `checking before any change: ${list(checks, 3)}`);
      return carryOut({ branch, commit, setup, checks, limitMs: limits.check, tasks: [{ run, task: 'run' }] });
    },
  };
}
