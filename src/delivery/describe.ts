// Says what a sync did to a team branch, and why.
import { count, headline, list } from '../core/text.js';
import { isMerge, type Commit } from '../git/commits.js';
import type { BranchPair } from '../git/sync/compare.js';
import { isSetAside, sourceName, type Fate } from '../git/sync/rebuild.js';

/** One line for the log. */
export function describeFate(fate: Fate, { name, source }: BranchPair): string {
  const [commit, users] = [describeCommit(fate.commit), sourceName(source)];
  switch (fate.what) {
    case 'removed':
      return `dropped ${commit} from ${name}, because you removed it from ${users}`;
    case 'taken':
      return `dropped ${commit} from ${name}, because you took it as ${short(fate.as)}${fate.isCurrent ? '' : ', which you then removed or rewrote'}`;
    case 'moved':
      return `moved ${commit} onto ${users}, as ${short(fate.to)}`;
    case 'conflicts':
      return `set aside ${commit}, because it conflicts with ${users} in ${list(fate.paths)}`;
    case 'depends':
      return `set aside ${commit}, because it depends on task ${fate.on.task}, which was set aside`;
  }
}

/** The notes for the result of a run or a command. Only the log lists every commit. */
export function summarizeFates(
  fates: readonly Fate[],
  pair: BranchPair,
  oldTipRef: string,
  canRetry: (run: string) => boolean,
): string[] {
  const amountOf = (what: Fate['what']) => fates.filter((fate) => fate.what === what && !isMerge(fate.commit)).length;
  const parts = [
    [amountOf('removed'), 'dropped %s that you removed'],
    [amountOf('taken'), 'dropped %s that you took'],
    [amountOf('moved'), 'moved %s'],
  ] as const;
  const done = parts.flatMap(([amount, text]) => (amount > 0 ? text.replace('%s', count(amount, 'commit')) : []));
  const summary = `Swarm updated ${pair.name} to follow ${sourceName(pair.source)}: it ${done.join(', and ')}. The old tip is ${oldTipRef}.`;
  const setAside = fates.filter(isSetAside).map((fate) => {
    const [task] = fate.commit.tasks;
    const advice =
      task && canRetry(task.run)
        ? `To have it done again, run \`swarm retry ${task.run}\`.`
        : `To get it back, run \`git cherry-pick ${short(fate.commit.id)}\`.`;
    return `Swarm ${describeFate(fate, pair)}. ${advice}`;
  });
  return [...(done.length > 0 ? [summary] : []), ...setAside];
}

function describeCommit({ id, tasks, message }: Commit): string {
  const [first] = tasks;
  return first && tasks.length === 1
    ? `task ${first.task} of run ${first.run} (${short(id)})`
    : `commit ${short(id)} "${headline(message, 50)}"`;
}

function short(commit: string): string {
  return commit.slice(0, 7);
}
