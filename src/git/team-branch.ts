import { UserError } from '../core/errors.js';
import type { RunState } from '../core/run/state.js';
import { updateRefs, type RefUpdate } from './refs.js';
import { branchRef, type Ref, type Repository } from './repository.js';

const PREFIX = 'swarm/';

export function defaultTeamBranch({ branch, commit }: RunState['source']): string {
  if (branch?.startsWith(PREFIX)) return branch;
  return `${PREFIX}${branch ?? `detached-${commit.slice(0, 7)}`}`;
}

/** The user's branch of which `name` is the default team branch. Undefined if `name` does not have that form. */
export function ownerOfTeamBranch(name: string): string | undefined {
  return name.startsWith(PREFIX) ? name.slice(PREFIX.length) : undefined;
}

/** Throws if git cannot have a branch with this name, or if Swarm may not move it. Returns the branch if it exists. */
export async function requireMovableBranch(repository: Repository, name: string): Promise<Ref | undefined> {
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
  requireNotCheckedOut(name, existing);
  return existing;
}

export function requireNotCheckedOut(name: string, branch: Ref | undefined): void {
  if (!branch?.worktree) return;
  throw new UserError(
    `The branch ${name} is checked out in ${branch.worktree}, and Swarm never moves a checked-out branch. ` +
      'Switch to another branch there, or name another with --branch.',
  );
}

/**
 * Moves the branch by compare-and-swap. Returns false if the branch is no longer at `from`. The other refs are updated
 * and deleted in the same transaction.
 */
export async function moveBranch(
  repository: Repository,
  name: string,
  from: string | null,
  to: string,
  { updates = [], obsolete = [] }: { updates?: RefUpdate[]; obsolete?: string[] } = {},
): Promise<boolean> {
  try {
    await updateRefs(repository, [{ ref: branchRef(name), from, to }, ...updates], obsolete);
    return true;
  } catch (error) {
    if (((await repository.branch(name))?.commit ?? null) === from) throw error;
    return false;
  }
}
