import { UserError } from '../../core/errors.js';
import { asWrittenRefs, inUseRefs, OLD_TIP_REFS, runRefs } from '../../core/ids.js';
import { hasEnded } from '../../core/run/state.js';
import { count } from '../../core/text.js';
import { removeTree } from '../../files/walk.js';
import { deleteRefsBelow, updateRefs } from '../../git/refs.js';
import { WorktreePool } from '../../git/worktree/pool.js';
import { saveWork } from '../../git/worktree/snapshot.js';
import { sandboxCaches } from '../../state/state-folder.js';
import type { Project } from '../project.js';
import { statusOf } from '../query/status.js';

export interface Cleaned {
  /** The number of worktrees that were removed. */
  worktrees: number;
  /** The number of runs whose records and logs were removed. */
  runs: number;
  deleted_refs: string[];
  /** Refs that hold work which never landed, and the old tips of team branches. */
  kept_refs: string[];
}

const CLEANER = 'swarm clean';

/**
 * Removes the worktrees that no live run uses. With `all`, also removes the records and logs of ended runs, the
 * sandbox's caches and, after confirmation, unlanded work.
 */
export async function clean(project: Project, all: boolean): Promise<Cleaned> {
  const { repository, records, state } = project;
  const views = await Promise.all(records.all().map((record) => statusOf(project, record)));
  const ended = views.filter(hasEnded).map(({ run }) => run);
  const isOfEndedRun = (ref: string) => ended.some((run) => ref.startsWith(`${runRefs(run)}/`));

  const pool = new WorktreePool(repository, state.worktrees, state.file('worktrees'));
  const worktrees = await removeWorktrees(pool, isOfEndedRun);
  // A live run may still need an old tip, because its tasks started from there.
  const isOldTip = (ref: string) => ref.startsWith(`${OLD_TIP_REFS}/`) && views.every(hasEnded);
  const unlanded = async () =>
    (await repository.refs('refs/swarm')).map(({ name }) => name).filter((ref) => isOfEndedRun(ref) || isOldTip(ref));
  const refs = await unlanded();
  if (!all) return { worktrees, runs: 0, deleted_refs: [], kept_refs: refs };

  if (refs.length > 0) {
    if (!(await project.confirm(`Delete ${count(refs.length, 'ref')} with work that never landed?`, refs))) {
      throw new UserError(
        `Removed ${count(worktrees, 'worktree')}, and nothing else. To delete ${count(refs.length, 'ref')} with unlanded work too, add --yes.`,
      );
    }
    await updateRefs(repository, [], refs);
    if ((await unlanded()).length > 0) {
      throw new UserError(`Another git process holds packed-refs.lock in ${repository.gitDir}, so no ref was deleted.`);
    }
  }
  await deleteRefsBelow(repository, ...ended.map(inUseRefs), ...ended.map(asWrittenRefs));
  for (const run of ended) state.remove('runs', run);
  if (views.every(hasEnded)) await removeTree(sandboxCaches(state));
  return { worktrees, runs: ended.length, deleted_refs: refs, kept_refs: [] };
}

async function removeWorktrees(pool: WorktreePool, isAbandoned: (owner: string) => boolean): Promise<number> {
  let removed = 0;
  for (const name of pool.names()) {
    const owner = pool.ownerOf(name);
    const worktree =
      owner === null
        ? pool.tryToClaim(name, CLEANER)
        : owner === CLEANER || isAbandoned(owner)
          ? pool.find(owner)
          : undefined;
    if (!worktree) continue;
    await saveWork(worktree);
    await worktree.remove();
    pool.free(worktree);
    removed++;
  }
  return removed;
}
