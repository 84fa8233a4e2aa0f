import { ConflictError } from '../core/errors.js';
import { list } from '../core/text.js';
import type { Committer } from './committer.js';
import { join } from './merge.js';

export interface Applied {
  branch: string;
  into: string;
  commit: string;
  /** How many commits the user's branch gained; 0 if it already had all of them. */
  commits: number;
}

/**
 * Merges `tip`, the work of a team branch, into the user's branch. The merge commit is made outside the checkout, and the
 * branch is then fast-forwarded. Git refuses that if it would overwrite an uncommitted edit, so the update is all or
 * nothing.
 */
export async function applyBranch(committer: Committer, branch: string, tip: string): Promise<Applied> {
  const { repository } = committer;
  const head = await repository.head();
  const into = head.branch ?? 'HEAD';
  const joined = await join(committer, head.commit, tip, `Merge branch '${branch}' into ${into}\n`);
  if (joined.commit === null) {
    const cause =
      joined.obstacle === 'unrelated'
        ? `shares no history with ${into}`
        : `conflicts with ${into} in ${list(joined.obstacle)}`;
    const redo = joined.obstacle === 'unrelated' ? '' : ' To have the agents redo the work, run `swarm retry RUN`.';
    throw new ConflictError(
      `Nothing was changed: ${branch} ${cause}. To resolve that by hand, run \`git merge ${branch}\`.${redo}`,
    );
  }

  const commits = Number(await repository.git(['rev-list', '--count', '--no-merges', `${head.commit}..${tip}`]));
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
