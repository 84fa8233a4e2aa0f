// Prepares a task's worktree for an agent's turn, or for a person.
import { shortOutput } from '../../src/core/checks/short-output.js';
import { UserError } from '../../src/core/errors.js';
import { workName, workRef } from '../../src/core/ids.js';
import { normalizePath, WHOLE_REPOSITORY } from '../../src/core/paths/normalize.js';
import { anyOverlap } from '../../src/core/paths/overlap.js';
import type { TaskBrief } from '../../src/core/task/task.js';
import type { WorkRequest } from '../../src/core/turns/requests.js';
import { startingPoint, type StartingPoint } from '../../src/git/worktree/prepare.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import { CheckCache } from '../../src/state/check-cache.js';
import type { Dependencies } from '../dependencies.js';
import { localRulesFor } from './agent-settings.js';
import { namesOf } from './work-result.js';
import { useByTask, Workspace } from './workspace.js';

export function refOf(brief: TaskBrief): string {
  return workRef(brief.context.run, workName(brief), brief.context.pass);
}

/** Checks out `base`, or else the tip of the team branch, and puts the task's saved work on top. */
export async function checkOutTask(
  dependencies: Dependencies,
  worktree: Worktree,
  { brief, paths, base }: Pick<WorkRequest, 'brief' | 'paths' | 'base'>,
  signal: AbortSignal,
): Promise<StartingPoint & { env: Record<string, string> }> {
  const { context, task } = brief;
  const start = await startingPoint(dependencies.repository, brief, base);
  // A path that the task names counts as its work, even if the checks also write to that path.
  const named = paths.filter((path) => path !== WHOLE_REPOSITORY);
  const checkOutputs = context.checkOutputs.filter((path) => !anyOverlap(named, [normalizePath(path)]));
  if (checkOutputs.length + worktree.notes.checkOutputs.length > 0) await worktree.noteIgnored({ checkOutputs });

  const use = { ...useByTask(context, task.id, signal), localRules: localRulesFor(dependencies, context.run) };
  const workspace = await Workspace.open(dependencies, worktree, use);
  // Setup runs on the branch without the earlier work, so that an agent can still repair work that breaks setup.
  const isNew = worktree.notes.task !== refOf(brief);
  const failure = await workspace.prepare(start.target, context.setup, isNew ? 'new_task' : 'next_turn');
  if (failure?.isBlocked) throw new UserError(failure.reason);
  if (failure) throw new UserError(`${failure.reason} before any change\n${shortOutput(failure, 600)}`);
  if (start.earlierWork) await worktree.checkOut(start.target, { tree: start.earlierWork.tree });
  return { ...start, env: await workspace.environment.overrides() };
}

/** From now on, whatever is written in the worktree is saved to the task's ref before the worktree is used again. */
export async function markUnsaved(
  { state }: Dependencies,
  worktree: Worktree,
  brief: TaskBrief,
  base: string,
): Promise<void> {
  const ref = refOf(brief);
  const { generated } = new CheckCache(state);
  const largeFiles = state.file('runs', brief.context.run, 'held-back', workName(brief));
  await worktree.note({
    ...(worktree.notes.task !== ref && { task: ref, heldBack: [] }),
    unsaved: { base, ref, largeFiles, generated, ...namesOf(brief) },
  });
}
