import { UserError } from '../core/errors.js';
import type { RunState } from '../core/run/state.js';
import { list } from '../core/text.js';
import { join } from './merge.js';
import { updateRefs } from './refs.js';
import { branchRef, type Ref, type Repository } from './repository.js';

type Source = RunState['source'];

export function defaultTeamBranch({ branch, commit }: Source): string {
  if (branch?.startsWith('swarm/')) return branch;
  return `swarm/${branch ?? `detached-${commit.slice(0, 7)}`}`;
}

/** Rejects a branch that work could not land on, before any money is spent on an agent. */
export async function requireUsableBranch(repository: Repository, name: string, source: Source): Promise<void> {
  const [format, relatedRefs] = await Promise.all([
    repository.tryGit(['check-ref-format', branchRef(name)]),
    repository.refs(branchRef(name.split('/')[0] ?? name)),
  ]);
  if (format.exitCode !== 0 || /^(-|HEAD$|@$|refs\/)/.test(name)) {
    throw new UserError(`"${name}" is not a valid branch name.`, 'branch');
  }

  const ref = branchRef(name);
  const clash = relatedRefs.find((other) => ref.startsWith(`${other.name}/`) || other.name.startsWith(`${ref}/`));
  if (clash) {
    const other = clash.name.slice(branchRef('').length);
    throw new UserError(
      `Git cannot have a branch ${name} beside your branch ${other}. Name another with --branch.`,
      'branch',
    );
  }
  const existing = relatedRefs.find((other) => other.name === ref);
  if (existing) await withCommitsOf(repository, name, existing, source);
}

/** Creates the team branch, or brings the user's new commits into it. Resolves to its tip. */
export async function syncTeamBranch(repository: Repository, name: string, source: Source): Promise<string> {
  for (;;) {
    const existing = await repository.branch(name);
    const target = existing ? await withCommitsOf(repository, name, existing, source) : source.commit;
    if (target === existing?.commit) return target;
    if (await moveBranch(repository, name, existing?.commit ?? null, target)) return target;
  }
}

/**
 * Moves the branch by compare-and-swap. Returns false if the branch is no longer at `from`. `obsoleteRefs` are deleted
 * in the same transaction.
 */
export async function moveBranch(
  repository: Repository,
  name: string,
  from: string | null,
  to: string,
  obsoleteRefs: string[] = [],
): Promise<boolean> {
  const ref = branchRef(name);
  try {
    await updateRefs(repository, [{ ref, from, to }], obsoleteRefs);
    return true;
  } catch (error) {
    if (((await repository.branch(name))?.commit ?? null) === from) throw error;
    return false;
  }
}

async function withCommitsOf(repository: Repository, name: string, branch: Ref, source: Source): Promise<string> {
  if (branch.worktree) {
    throw new UserError(
      `The branch ${name} is checked out in ${branch.worktree}, and Swarm never moves a checked-out branch. ` +
        'Switch to another branch there, or name another with --branch.',
    );
  }
  const sourceName = source.branch ?? source.commit.slice(0, 7);
  const joined = await join(repository, branch.commit, source.commit, `Merge ${sourceName} into ${name}\n`);
  if (joined.commit !== null) return joined.commit;
  const cause = joined.obstacle === 'unrelated' ? 'they share no history' : `they conflict in ${list(joined.obstacle)}`;
  throw new UserError(
    `Your commits on ${sourceName} cannot be merged into ${name}: ${cause}. ` +
      `Resolve that with \`git merge ${name}\`, or start a new team branch with --branch NAME.`,
  );
}
