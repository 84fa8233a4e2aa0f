import { ConflictError } from '../core/errors.js';
import { list } from '../core/text.js';
import { join } from './merge.js';
import type { Repository } from './repository.js';

export interface Applied {
  branch: string;
  into: string;
  commit: string;
  /** How many commits the user's branch gained; 0 if it already had all of them. */
  commits: number;
}

/**
 * Merges the team branch into the user's branch. The merge commit is made outside the checkout, and the branch is then
 * fast-forwarded. Git refuses that if it would overwrite an uncommitted edit, so the update is all or nothing.
 */
export async function applyBranch(repository: Repository, branch: string): Promise<Applied> {
  const [team, head] = await Promise.all([repository.existingBranch(branch), repository.head()]);
  const into = head.branch ?? 'HEAD';
  const joined = await join(repository, head.commit, team.commit, `Merge branch '${branch}' into ${into}\n`);
  if (joined.commit === null) {
    const cause =
      joined.obstacle === 'unrelated'
        ? `shares no history with ${into}`
        : `conflicts with ${into} in ${list(joined.obstacle)}`;
    throw new ConflictError(
      `Nothing was changed: ${branch} ${cause}. To resolve that by hand, run \`git merge ${branch}\`.`,
    );
  }

  const commits = Number(
    await repository.git(['rev-list', '--count', '--no-merges', `${head.commit}..${team.commit}`]),
  );
  const args = [
    'merge',
    '--ff-only',
    '--no-autostash',
    '--no-overwrite-ignore',
    '--no-squash',
    '--quiet',
    joined.commit,
  ];
  const { exitCode, stderr } = await repository.tryGit(args, { hooks: true });
  if (exitCode === 0) return { branch, into, commit: joined.commit, commits };

  const blockingPaths = stderr.match(/(?<=^\t).+/gm);
  throw new ConflictError(
    blockingPaths
      ? `Nothing was changed: ${branch} would overwrite your uncommitted ${list(blockingPaths)}. Commit or stash your changes, then apply again.`
      : `Nothing was changed. Git says: ${stderr.trim()}`,
  );
}
