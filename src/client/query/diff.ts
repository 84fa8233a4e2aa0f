import { UserError } from '../../core/errors.js';
import { workRef } from '../../core/ids.js';
import type { RunState } from '../../core/run/state.js';
import type { TaskView } from '../../core/views/run-view.js';
import { refreshDeliveries } from '../../delivery/refresh.js';
import { combineCommits } from '../../git/combine-commits.js';
import { splitOnNul } from '../../git/command.js';
import { commitIds } from '../../git/commits.js';
import { landedIn, type LandedCommit } from '../../git/history.js';
import { branchRef, type Repository } from '../../git/repository.js';
import { defaultTeamBranch } from '../../git/team-branch.js';
import { unappliedWork, type ApplyOptions } from '../control/apply.js';
import type { Project } from '../project.js';
import { taskIn } from './run-detail.js';
import { statusOf } from './status.js';

/** Git's arithmetic overflows with a much larger number. */
const MAX_CONTEXT_LINES = 10_000_000;

export interface DiffOptions {
  run?: string;
  task?: string;
  branch?: string;
  stat?: boolean;
  /** With `run`: one patch that has each file once, instead of one patch for each commit. */
  combined?: boolean;
  /** The number of unchanged lines around each change. */
  context?: number;
}

export interface Diff {
  branch: string;
  /** Oldest first. */
  commits: { commit: string; run: string; task: string }[];
  files: string[];
  /** The patch or, with `stat`, the table of changed lines per file. */
  patch: string;
}

/** Returns the diff that the options ask for. */
export async function diff(project: Project, options: DiffOptions): Promise<Diff> {
  const { repository, records } = project;
  const { run, task, branch, combined = false } = options;
  const format = formatOf(options);
  if (run === undefined) {
    if (task !== undefined) throw new UserError('--task: name its run too.');
    return diffOfBranch(project, branch ?? (await teamBranchOf(project)), format);
  }
  const id = records.resolve(run);
  await refreshDeliveries(project, [records.read(id)]);
  const record = records.read(id);
  if (task === undefined) return diffOfRun(repository, record, format, combined);
  return diffOfTask(repository, record, taskIn(await statusOf(project, record), task), format);
}

function formatOf({ stat, context }: DiffOptions): string[] {
  if (context !== undefined && !(Number.isSafeInteger(context) && context >= 0)) {
    throw new UserError('context: expected a whole number of lines, 0 or more.');
  }
  if (stat) return ['--stat'];
  return context === undefined ? ['--patch'] : ['--patch', `--unified=${Math.min(context, MAX_CONTEXT_LINES)}`];
}

/**
 * Returns the branch that `diff` and `apply` use when none is named: the default team branch if it exists, otherwise
 * the team branch of the latest run that was started from the current branch.
 */
export async function teamBranchOf({ repository, records: runs }: Project): Promise<string> {
  const head = await repository.head();
  const defaultBranch = defaultTeamBranch(head);
  if (await repository.branch(defaultBranch)) return defaultBranch;
  const last = runs.all().find(({ kind, source }) => kind !== 'question' && source.branch === head.branch);
  if (last) return last.context.branch;
  throw new UserError(
    `There is no team branch ${defaultBranch} yet. Start a run with \`swarm submit\`, or name a branch with --branch.`,
  );
}

export async function branchToApply(project: Project, { run, branch, only }: ApplyOptions): Promise<string> {
  const { records } = project;
  if (only && run === undefined) throw new UserError('--only: name the run whose work you want.');
  return branch ?? (run === undefined ? teamBranchOf(project) : records.read(records.resolve(run)).context.branch);
}

/** The changes on the team branch that the user's branch does not have. */
async function diffOfBranch(project: Project, branch: string, format: string[]): Promise<Diff> {
  const { repository } = project;
  const commit = await unappliedWork(project, branch);
  // `commit` may be a copy that is on no branch, so the ids come from the branch.
  const [work, onBranch] = await Promise.all(
    [commit, branchRef(branch)].map((tip) => landedIn(repository, `HEAD..${tip}`)),
  );
  const tasks = new Set(work?.map(({ run, task }) => `${run} ${task}`));
  const landed = onBranch?.filter(({ run, task }) => tasks.has(`${run} ${task}`)) ?? [];
  return buildDiff(repository, branch, landed, ['diff', `HEAD...${commit}`], format);
}

/** The changes that one run landed, commit by commit, because other runs' commits can lie between them. */
async function diffOfRun(repository: Repository, record: RunState, format: string[], combined: boolean): Promise<Diff> {
  const { context } = record;
  const tip = await repository.branch(context.branch);
  const onBranch = (tip ? await landedIn(repository, tip.commit) : []).filter(({ run }) => run === context.run);
  const landed = [...onBranch, ...(await commitsOffBranch(repository, record, onBranch))];
  if (landed.length === 0) return { branch: context.branch, commits: [], files: [], patch: '' };
  if (combined) {
    const ordered = landed.toSorted((a, b) => landedAt(record, b) - landedAt(record, a));
    // Tasks of one batch can end in any order, so the branch's own order is better where it is complete.
    const commits = landed.length === onBranch.length ? landed : ordered;
    const ids = commits.map(({ commit }) => commit).reverse();
    const { before, after } = await combineCommits(repository, ids, tip?.commit);
    return buildDiff(repository, context.branch, commits, ['diff', before, after], format);
  }
  return buildDiff(
    repository,
    context.branch,
    landed,
    ['show', '--no-show-signature', ...landed.map(({ commit }) => commit).reverse()],
    format,
  );
}

function landedAt({ tasks }: RunState, { task }: LandedCommit): number {
  return tasks.find(({ id }) => id === task)?.progress.endedAt ?? 0;
}

/** The commits of a run that the user has squashed or removed, as far as git still has them. Newest first. */
export async function commitsOffBranch(
  repository: Repository,
  { context, tasks }: RunState,
  onBranch: readonly LandedCommit[],
): Promise<LandedCommit[]> {
  const recorded = tasks
    .filter(({ id }) => !onBranch.some(({ run, task }) => run === context.run && task === id))
    .toSorted((a, b) => (b.progress.endedAt ?? 0) - (a.progress.endedAt ?? 0))
    .flatMap(({ id, progress: { commit } }) => (commit ? [{ commit, run: context.run, task: id }] : []));
  const existing = await commitIds(
    repository,
    recorded.map(({ commit }) => commit),
    ['--no-walk'],
  );
  return recorded.filter(({ commit }) => existing.has(commit));
}

/** The commit that a task landed or, if it has not landed, its saved work. */
async function diffOfTask(
  repository: Repository,
  { context }: RunState,
  { id, commit, ref }: TaskView,
  format: string[],
): Promise<Diff> {
  const shown = commit ?? (await repository.commitOf(ref ?? workRef(context.run, id, context.pass)));
  if (shown === undefined) return { branch: context.branch, commits: [], files: [], patch: '' };
  const landed = commit === null ? [] : [{ commit, run: context.run, task: id }];
  return buildDiff(repository, context.branch, landed, ['show', '--no-show-signature', shown], format);
}

async function buildDiff(
  repository: Repository,
  branch: string,
  newestFirst: Diff['commits'],
  command: string[],
  format: string[],
): Promise<Diff> {
  const [names, patch] = await Promise.all([
    repository.git([...command, '--format=', '--name-only', '--no-renames', '-z', '--']),
    repository.git([...command, '--no-color', '--no-ext-diff', ...format, '--'], {
      config: { 'core.quotePath': 'false' },
    }),
  ]);
  return {
    branch,
    commits: newestFirst.toReversed(),
    files: [...new Set(splitOnNul(names))].sort(),
    patch: patch && `${patch}\n`,
  };
}
