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
  /** The patch, or with `stat` the table of changed lines. */
  patch: string;
}

/** The branch that `diff` and `apply` mean when none is named: the usual one, or else that of the last run from here. */
export async function teamBranchOf({ repository, records: runs }: Project): Promise<string> {
  const head = await repository.head();
  const usual = defaultTeamBranch(head);
  if (await repository.branch(usual)) return usual;
  const last = runs.all().find(({ kind, source }) => kind !== 'question' && source.branch === head.branch);
  if (last) return last.context.branch;
  throw new UserError(
    `There is no team branch ${usual} yet. Start a run with \`swarm submit\`, or name a branch with --branch.`,
  );
}

/** What the team branch has and the user's does not. */
export async function diffOfBranch(repository: Repository, branch: string, stat: boolean): Promise<Diff> {
  const { commit } = await repository.existingBranch(branch);
  return describe(
    repository,
    branch,
    await landedIn(repository, `HEAD..${commit}`),
    ['diff', `HEAD...${commit}`],
    stat,
  );
}

/** What one run landed, commit by commit, since other runs' commits can lie between them. */
export async function diffOfRun(repository: Repository, { context }: RunState, stat: boolean): Promise<Diff> {
  const tip = await repository.branch(context.branch);
  const landed = (tip ? await landedIn(repository, tip.commit) : []).filter(({ run }) => run === context.run);
  if (landed.length === 0) return { branch: context.branch, commits: [], files: [], patch: '' };
  return describe(
    repository,
    context.branch,
    landed,
    ['show', '--no-show-signature', ...landed.map(({ commit }) => commit).reverse()],
    stat,
  );
}

/** What a task landed, or else the work that is saved for it. */
export async function diffOfTask(
  repository: Repository,
  { context }: RunState,
  { id, commit, ref }: TaskView,
  stat: boolean,
): Promise<Diff> {
  const shown = commit ?? (await repository.commitOf(ref ?? workRef(context.run, id, context.pass)));
  if (shown === undefined) return { branch: context.branch, commits: [], files: [], patch: '' };
  const landed = commit === null ? [] : [{ commit, run: context.run, task: id }];
  return describe(repository, context.branch, landed, ['show', '--no-show-signature', shown], stat);
}

async function describe(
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
