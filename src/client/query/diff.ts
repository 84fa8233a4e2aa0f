import { UserError } from '../../core/errors.js';
import { workRef } from '../../core/ids.js';
import type { RunState } from '../../core/run/state.js';
import type { TaskView } from '../../core/views/run-view.js';
import { splitOnNul } from '../../git/command.js';
import { landedIn } from '../../git/history.js';
import type { Repository } from '../../git/repository.js';
import { defaultTeamBranch } from '../../git/team-branch.js';
import type { Project } from '../project.js';

export interface DiffOptions {
  run?: string;
  task?: string;
  branch?: string;
  stat?: boolean;
}

export interface Diff {
  branch: string;
  /** Oldest first. */
  commits: { commit: string; run: string; task: string }[];
  files: string[];
  /** The patch or, with `stat`, the table of changed lines per file. */
  patch: string;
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

/** The changes on the team branch that the user's branch does not have. */
export async function diffOfBranch(repository: Repository, branch: string, stat: boolean): Promise<Diff> {
  const { commit } = await repository.existingBranch(branch);
  return buildDiff(
    repository,
    branch,
    await landedIn(repository, `HEAD..${commit}`),
    ['diff', `HEAD...${commit}`],
    stat,
  );
}

/** The changes that one run landed, commit by commit, because other runs' commits can lie between them. */
export async function diffOfRun(repository: Repository, { context }: RunState, stat: boolean): Promise<Diff> {
  const tip = await repository.branch(context.branch);
  const landed = (tip ? await landedIn(repository, tip.commit) : []).filter(({ run }) => run === context.run);
  if (landed.length === 0) return { branch: context.branch, commits: [], files: [], patch: '' };
  return buildDiff(
    repository,
    context.branch,
    landed,
    ['show', '--no-show-signature', ...landed.map(({ commit }) => commit).reverse()],
    stat,
  );
}

/** The commit that a task landed or, if it has not landed, its saved work. */
export async function diffOfTask(
  repository: Repository,
  { context }: RunState,
  { id, commit, ref }: TaskView,
  stat: boolean,
): Promise<Diff> {
  const shown = commit ?? (await repository.commitOf(ref ?? workRef(context.run, id, context.pass)));
  if (shown === undefined) return { branch: context.branch, commits: [], files: [], patch: '' };
  const landed = commit === null ? [] : [{ commit, run: context.run, task: id }];
  return buildDiff(repository, context.branch, landed, ['show', '--no-show-signature', shown], stat);
}

async function buildDiff(
  repository: Repository,
  branch: string,
  newestFirst: Diff['commits'],
  command: string[],
  stat: boolean,
): Promise<Diff> {
  const [names, patch] = await Promise.all([
    repository.git([...command, '--format=', '--name-only', '--no-renames', '-z', '--']),
    repository.git([...command, '--no-color', '--no-ext-diff', stat ? '--stat' : '--patch', '--'], {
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
