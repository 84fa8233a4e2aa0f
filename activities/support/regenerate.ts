import { generatorOf } from '../../src/core/merge/generated-files.js';
import { withEnvironment } from '../../src/environment/current.js';
import { splitOnNul } from '../../src/git/command.js';
import type { Regenerate } from '../../src/git/merge-ladder.js';
import { checkoutTargetAt } from '../../src/git/worktree/prepare.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import type { Dependencies } from '../dependencies.js';
import { Workspace } from './workspace.js';

/** Runs the commands of `merge.regenerate` in a worktree of the checks. */
export function regenerator(dependencies: Dependencies, branch: string, signal: AbortSignal): Regenerate {
  const { repository, pool, environments } = dependencies;
  return ({ request, onto, tree, commands }) =>
    withEnvironment(environments.of(request.run), () =>
      pool.borrow('check', async (worktree) => {
        const use = { limitMs: request.checkLimitMs, signal, tasks: [request] };
        const workspace = await Workspace.open(dependencies, worktree, use);
        const target = await checkoutTargetAt(repository, branch, onto);
        // Setup runs before the merge, since `npm ci` refuses a lock file that is out of date.
        let failure = await workspace.prepare(target, request.setup, 'new_task');
        if (!failure) await worktree.checkOut(target, { tree });
        for (const command of commands) failure ??= await workspace.run('regenerate', command);
        const isOutput = (path: string) => commands.includes(generatorOf(request.generators ?? {}, path) ?? '');
        return failure
          ? { reason: failure.reason, output: failure.output, log: failure.log }
          : treeWithChanges(worktree, isOutput);
      }),
    );
}

/** A generator may also write files that are not its output, such as logs. Those must not land. */
async function treeWithChanges(worktree: Worktree, isOutput: (path: string) => boolean): Promise<string> {
  const changed = await worktree.git(['ls-files', '-z', '--modified', '--others', '--exclude-standard']);
  const input = splitOnNul(changed)
    .filter(isOutput)
    .map((path) => `${path}\0`)
    .join('');
  await worktree.git(['update-index', '--add', '--remove', '-z', '--stdin'], { input });
  return worktree.git(['write-tree']);
}
