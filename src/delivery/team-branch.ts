// Keeps a team branch equal to the user's branch plus the work that the user has not taken.
import { OLD_TIP_REFS, setAsideRef } from '../core/ids.js';
import type { RunState } from '../core/run/state.js';
import { unique } from '../core/text.js';
import { isMerge } from '../git/commits.js';
import { Committer } from '../git/committer.js';
import type { RefUpdate } from '../git/refs.js';
import { missingBranch } from '../git/repository.js';
import { compareBranches, mayRewrite, type BranchPair, type Comparison } from '../git/sync/compare.js';
import { baseRef } from '../git/sync/past-tips.js';
import { hasOutdatedCommits, planSync } from '../git/sync/plan.js';
import { isSetAside, rebuild, type CarryRules, type Fate, type Rebuilt } from '../git/sync/rebuild.js';
import { moveBranch, requireMovableBranch, requireNotCheckedOut } from '../git/team-branch.js';
import { RunLog } from '../state/run-log.js';
import { pairOf, readBranches, usersBranchOf, type Stores } from './branch-pair.js';
import { carryRules, recordOf } from './carry-rules.js';
import { describeFate, summarizeFates } from './describe.js';
import { refreshDeliveries } from './refresh.js';

type Source = RunState['source'];

/** The service and commands may all sync at once. Each move is one compare-and-swap, and is planned again if it loses. */
export class TeamBranch {
  readonly committer: Committer;
  readonly rules: CarryRules;
  /** The commits that the calls so far have left out, because they no longer fit. */
  readonly leftOut: Fate[] = [];
  readonly #notes: string[] = [];

  constructor(
    private readonly stores: Stores,
    readonly name: string,
    /** The run on whose behalf the branch is synced. Its log gets every change. */
    private readonly run?: string,
  ) {
    this.committer = new Committer(stores.repository);
    this.rules = carryRules(stores);
  }

  /** What the user should be told about the calls so far. */
  get notes(): string[] {
    return [...this.#notes, ...this.committer.notes];
  }

  /** Rejects a branch that work could not land on, before any money is spent on an agent. */
  async requireUsable(source: Source): Promise<void> {
    const { repository } = this.stores;
    if (!(await requireMovableBranch(repository, this.name))) return;
    const { pair } = await this.#read(source);
    // Swarm's own branch can always be rebuilt, once it is known to follow this branch of the user.
    if (!pair || (mayRewrite(pair) && pair.base !== null)) return;
    await this.#plan(Committer.unsigned(repository), pair, await compareBranches(repository, pair));
  }

  /** Creates the branch, or brings it up to date with the present commit of the user's branch. Resolves to its tip. */
  async sync(submitted: Source): Promise<string> {
    const { repository } = this.stores;
    for (;;) {
      const { team, pair, source } = await this.#read(submitted);
      requireNotCheckedOut(this.name, team);
      if (!pair) {
        const updates = this.#baseUpdates(source);
        if (await moveBranch(repository, this.name, null, source.commit, { updates })) return source.commit;
        continue;
      }
      const plan = await this.#plan(this.committer, pair, await compareBranches(repository, pair));
      if (await this.#move(pair, plan)) return plan.tip;
    }
  }

  /**
   * For `diff` and `apply`. Syncs only if the user has taken or removed commits, so that looking at the work disturbs no
   * live run. Resolves to a commit with the unapplied work, whose history has nothing that the user removed. A
   * preview moves no ref and signs nothing.
   */
  async unappliedWork({ isPreview = false } = {}): Promise<string> {
    const { repository } = this.stores;
    const branch = usersBranchOf(this.stores, this.name);
    for (;;) {
      const { team = missingBranch(this.name), usersTip, base } = await readBranches(repository, this.name, branch);
      if (usersTip === undefined || team.worktree === repository.root) return team.commit;
      const pair = pairOf(this.stores, {
        name: this.name,
        tip: team.commit,
        source: { branch, commit: usersTip },
        base,
      });
      const comparison = await compareBranches(repository, pair);
      if (hasOutdatedCommits(comparison) && !team.worktree && !isPreview) {
        await this.#move(pair, await this.#plan(this.committer, pair, comparison));
        continue;
      }
      if (!hasOutdatedCommits(comparison) && comparison.dropped.size === 0) return team.commit;
      // A named branch keeps its whole history, and a checked-out branch cannot be moved. Their work is copied instead.
      const committer = isPreview ? Committer.unsigned(repository) : this.committer;
      const { tip, fates } = await rebuild(committer, pair, comparison, this.rules);
      this.leftOut.push(...fates.filter(isSetAside));
      const missing = fates.filter(isSetAside).map((fate) => describeFate(fate, pair));
      this.#notes.push(...missing.map((text) => `For this command only, Swarm ${text}.`));
      return tip;
    }
  }

  async #read(submitted: Source) {
    const { name } = this;
    const { team, usersTip, base } = await readBranches(this.stores.repository, name, submitted.branch);
    // The user may have rewritten their branch while the run was queued.
    const source = { branch: submitted.branch, commit: usersTip ?? submitted.commit };
    // A revert starts from the team branch itself, which has nothing to follow.
    const isItself = source.branch === name;
    const pair = team && pairOf(this.stores, { name, tip: team.commit, source, base: isItself ? team.commit : base });
    return { team, pair, source };
  }

  #plan(committer: Committer, pair: BranchPair, comparison: Comparison): Promise<Rebuilt> {
    return planSync(committer, pair, comparison, this.rules);
  }

  /** Returns false if somebody else moved the branch first. */
  async #move(pair: BranchPair, { tip, fates }: Rebuilt): Promise<boolean> {
    const { repository, records } = this.stores;
    const updates = pair.base === pair.source.commit ? [] : this.#baseUpdates(pair.source);
    if (tip === pair.tip && updates.length === 0) return true;
    const oldTip = { ref: `${OLD_TIP_REFS}/${pair.tip.slice(0, 12)}`, to: pair.tip };
    if (fates.length > 0) {
      updates.push(oldTip, ...this.#setAsideUpdates(fates), ...this.rules.carrier.refUpdates(fates));
    }
    // The log is written first, so that a crash cannot leave a change of the branch unexplained.
    this.#log(pair, fates, oldTip.ref);
    if (!(await moveBranch(repository, this.name, pair.tip, tip, { updates }))) return false;
    if (fates.length === 0) return true;
    this.leftOut.push(...fates.filter(isSetAside));
    this.#notes.push(...summarizeFates(fates, pair, oldTip.ref, (run) => this.#recordOf(run) !== undefined));
    await refreshDeliveries(
      this.stores,
      records.all().filter(({ context }) => context.branch === this.name),
    );
    return true;
  }

  #baseUpdates({ branch, commit }: Source): RefUpdate[] {
    return branch === null || branch === this.name ? [] : [{ ref: baseRef(this.name, branch), to: commit }];
  }

  #setAsideUpdates(fates: readonly Fate[]): RefUpdate[] {
    const updates = new Map<string, string>();
    for (const { commit } of fates.filter(isSetAside)) {
      for (const { run, task } of commit.tasks) {
        const record = this.#recordOf(run);
        if (record?.tasks.some(({ id }) => id === task)) {
          updates.set(setAsideRef(run, task, record.context.pass), commit.id);
        }
      }
    }
    return [...updates].map(([ref, to]) => ({ ref, to }));
  }

  /** A command has no log of its own, so it writes to the log of the branch's latest run. */
  #log(pair: BranchPair, fates: readonly Fate[], oldTipRef: string): void {
    if (fates.length === 0) return;
    const { records, state } = this.stores;
    const main = this.run ?? records.all().find(({ context }) => context.branch === this.name)?.context.run;
    for (const fate of fates.filter(({ commit }) => !isMerge(commit))) {
      const owners = fate.commit.tasks.flatMap(({ run }) => this.#recordOf(run)?.context.run ?? []);
      for (const run of unique([...owners, ...(main ? [main] : [])])) {
        new RunLog(state, run).step('run', describeFate(fate, pair));
      }
    }
    if (main) new RunLog(state, main).step('run', `the old tip of ${this.name} is kept as ${oldTipRef}`);
  }

  #recordOf(run: string): RunState | undefined {
    return recordOf(this.stores, run);
  }
}
