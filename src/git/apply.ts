import { ConflictError } from '../core/errors.js';
import { list } from '../core/text.js';
import { splitOnNul } from './command.js';
import type { Repository } from './repository.js';

export interface Applied {
  branch: string;
  into: string;
  commit: string;
  /** How many commits the user's branch gained; 0 if it already had all of them. */
  commits: number;
  /** The runs whose work came in, in the order in which it landed. */
  runs: string[];
}

/**
 * Moves the checkout to `commit`, which was made outside it and holds work of `branch`. Git refuses that if it would
 * overwrite an uncommitted edit, so the update is all or nothing.
 */
export async function fastForward(repository: Repository, branch: string, commit: string): Promise<void> {
  const args = ['merge', '--ff-only', '--no-autostash', '--no-overwrite-ignore', '--no-squash', '--quiet', commit];
  const { exitCode, stderr } = await repository.tryGit(args, { hooks: true });
  if (exitCode === 0) return;
  const blockingPaths = stderr.match(/(?<=^\t).+/gm);
  throw new ConflictError(
    blockingPaths ? overwriteMessage(branch, blockingPaths) : `Nothing was changed. Git says: ${stderr.trim()}`,
  );
}

/** The message with which `fastForward` would refuse to change these files, or null. */
export async function refusalToOverwrite(
  repository: Repository,
  branch: string,
  files: readonly string[],
): Promise<string | null> {
  const args = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignored=matching'];
  // Git restores a file that was deleted but not staged, since nothing is lost by that.
  const entries = splitOnNul(await repository.git(args)).filter((entry) => !entry.startsWith(' D'));
  const edited = new Set(entries.map((entry) => entry.slice(3)));
  const blocking = files.filter((path) => edited.has(path));
  return blocking.length > 0 ? overwriteMessage(branch, blocking) : null;
}

export function conflictMessage(branch: string, into: string, obstacle: string[] | 'unrelated'): string {
  const cause =
    obstacle === 'unrelated' ? `shares no history with ${into}` : `conflicts with ${into} in ${list(obstacle)}`;
  const redo = obstacle === 'unrelated' ? '' : ' To have the agents redo the work, run `swarm retry RUN`.';
  return `Nothing was changed: ${branch} ${cause}. To resolve that by hand, run \`git merge ${branch}\`.${redo}`;
}

function overwriteMessage(branch: string, paths: readonly string[]): string {
  return `Nothing was changed: ${branch} would overwrite your uncommitted ${list(paths)}. Commit or stash your changes, then apply again.`;
}
