import { Context } from '@temporalio/activity';
import { repairRef, runRefs, setAsideRef, workflowId, workRef } from '../src/core/ids.js';
import type { Advance, Candidate, LandingRequest } from '../src/core/landing/merge-queue.js';
import { unexpiredTokens } from '../src/core/leases/lease-table.js';
import { allLeases } from '../src/core/messages/status-query.js';
import { FileIndex, pathsFromText } from '../src/core/paths/from-text.js';
import type { RunContext } from '../src/core/run/context.js';
import type { RunState } from '../src/core/run/state.js';
import type { Change } from '../src/core/task/task.js';
import { unique } from '../src/core/text.js';
import type { StatusSource } from '../src/core/views/live-view.js';
import { TeamBranch } from '../src/delivery/team-branch.js';
import { withEnvironment } from '../src/environment/current.js';
import { removedCommits, wasMovedOutsideSwarm } from '../src/git/history.js';
import { advanceBranch, buildCandidate } from '../src/git/landing.js';
import type { Regenerate } from '../src/git/merge-ladder.js';
import { updateRefs } from '../src/git/refs.js';
import { branchRef } from '../src/git/repository.js';
import { saveWork } from '../src/git/worktree/snapshot.js';
import { RunLog } from '../src/state/run-log.js';
import { queryStatus } from '../src/temporal/connection.js';
import type { Dependencies } from './dependencies.js';
import { withHeartbeats } from './support/in-flight.js';
import { callingRun } from './support/own-run.js';
import { regenerator } from './support/regenerate.js';

export function createGitActivities(dependencies: Dependencies, statusCache: StatusSource) {
  const { repository, state, pool, temporal, worktreeLocks, environments } = dependencies;
  /** The commit at which each branch was last seen, or to which it was last moved. */
  const lastSeen = new Map<string, string>();

  async function build(branch: string, batch: LandingRequest[], regenerate: Regenerate): Promise<Candidate> {
    // Signing needs the user's key agent, which the newest run is the most likely to know.
    const environment = environments.of(batch.at(-1)?.run);
    const candidate = await withEnvironment(environment, () => buildCandidate(repository, branch, batch, regenerate));
    if (lastSeen.get(branch) !== candidate.tip && (await wasMovedOutsideSwarm(repository, branch))) {
      for (const run of unique(batch.map((request) => request.run))) {
        new RunLog(state, run).step(
          'run',
          `somebody has moved ${branch} to ${candidate.tip.slice(0, 7)}; work lands on top of that`,
        );
      }
    }
    lastSeen.set(branch, candidate.tip);
    return candidate;
  }

  return {
    /** Returns notes for the user. In a history of an earlier release, the result is undefined. */
    async takeInCommits(name: string, source: RunState['source']): Promise<string[] | undefined> {
      const branch = new TeamBranch(dependencies, name, callingRun());
      const tip = await branch.sync(source);
      if (!lastSeen.has(name)) lastSeen.set(name, tip);
      return branch.notes;
    },

    /** Returns the commits that somebody took off the branch, and the tasks that a sync has set aside. */
    async takenOff(
      branch: string,
      commits: string[],
      { run, pass, tasks }: Pick<RunContext, 'run' | 'pass'> & { tasks: string[] },
    ): Promise<(string | { task: string; ref: string })[]> {
      const [removed, refs] = await Promise.all([
        removedCommits(repository, branch, commits),
        repository.refs(runRefs(run)),
      ]);
      const names = new Set(refs.map(({ name }) => name));
      const setAside = tasks.map((task) => ({ task, ref: setAsideRef(run, task, pass) }));
      return [...removed, ...setAside.filter(({ ref }) => names.has(ref))];
    },

    async pathsInTexts(branch: string, texts: string[], directory?: string): Promise<string[][]> {
      const index = new FileIndex(await repository.filesAt(branchRef(branch)));
      return texts.map((text) => pathsFromText(text, index, directory));
    },

    /** Returns the task's ref if there was unsaved work, as there is after a turn that crashed. */
    freeWorktree({ run, pass }: Pick<RunContext, 'run' | 'pass'>, task: string): Promise<string | null> {
      const ref = workRef(run, task, pass);
      return withHeartbeats((cancelled) =>
        worktreeLocks.run(ref, cancelled, async () => {
          const worktree = pool.find(ref);
          if (!worktree) return null;
          const saved = await saveWork(worktree);
          pool.free(worktree);
          return saved && saved.commit !== saved.base ? ref : null;
        }),
      );
    },

    /** Points the task's ref at the `earlier` version of its work, and returns the ref that keeps the present one. */
    async restoreWork(
      { run, pass }: Pick<RunContext, 'run' | 'pass'>,
      task: string,
      earlier: string,
    ): Promise<string | null> {
      const ref = workRef(run, task, pass);
      const present = await repository.commitOf(ref);
      const kept = repairRef(run, task, pass);
      if (present !== undefined && present !== earlier) {
        await updateRefs(repository, [
          { ref: kept, to: present },
          { ref, to: earlier },
        ]);
      }
      return (await repository.commitOf(kept)) ? kept : null;
    },

    /** Moves a candidate's work to the task's ref, and returns that ref. */
    async adoptWork({ run, pass }: Pick<RunContext, 'run' | 'pass'>, task: string, from: string): Promise<string> {
      const [ref, commit] = [workRef(run, task, pass), await repository.commitOf(from)];
      if (commit) await updateRefs(repository, [{ ref, to: commit }], [from]);
      return ref;
    },

    /** The number of added and removed lines. A binary file counts as one line. */
    async changedLines({ base, commit }: Change): Promise<number> {
      const stats = await repository.git(['diff-tree', '-r', '--numstat', '--find-renames', base, commit]);
      const counts = [...stats.matchAll(/^(\S+)\t(\S+)\t/gm)].map(
        ([, added, removed]) => Number(added) + Number(removed),
      );
      return counts.reduce((sum, lines) => sum + (lines || 1), 0);
    },

    /** For a batch that has no `merge.regenerate` commands. */
    buildCandidate: (branch: string, batch: LandingRequest[]) =>
      build(branch, batch, regenerator(dependencies, branch, Context.current().cancellationSignal)),

    buildCandidateWithCommands: (branch: string, batch: LandingRequest[]) =>
      withHeartbeats((signal) => build(branch, batch, regenerator(dependencies, branch, signal))),

    advanceBranch(
      { project, branch }: { project: string; branch: string },
      candidate: Candidate,
      batch: LandingRequest[],
    ): Promise<Advance> {
      const leases = workflowId.leases(project, branch);
      const liveTokens = async () => {
        // A lease cannot be revoked before its time, so a cached one that has time left is still held.
        const cached = unexpiredTokens(allLeases(await statusCache.status('leases', leases)), Date.now());
        if (batch.every(({ token }) => cached.includes(token))) return cached;
        return allLeases(await queryStatus(temporal, 'leases', leases)).map(({ token }) => token);
      };
      lastSeen.set(branch, candidate.head);
      return advanceBranch(repository, branch, candidate, batch, liveTokens);
    },
  };
}
