// Decides where a team branch must move, so that it is the user's branch plus the work that the user has not taken.
import { UserError } from '../../core/errors.js';
import { TRAILER } from '../../core/landing/commit-message.js';
import { list } from '../../core/text.js';
import type { Committer } from '../committer.js';
import { join } from '../merge.js';
import { mayRewrite, type BranchPair, type Comparison } from './compare.js';
import { isSetAside, mergeMessage, rebuild, sourceName, type CarryRules, type Rebuilt } from './rebuild.js';

/** Whether the team branch has commits that the user has taken or removed since the last sync. */
export function hasOutdatedCommits({ removed, copies }: Comparison): boolean {
  return removed.size + copies.size > 0;
}

export async function planSync(
  committer: Committer,
  pair: BranchPair,
  comparison: Comparison,
  rules: CarryRules,
): Promise<Rebuilt> {
  if (mayRewrite(pair)) return rebuild(committer, pair, comparison, rules);

  // A merge cannot bring back a commit that is already in the history, so that case needs a rebuild too.
  const ahead = new Set(comparison.commits.map(({ id }) => id));
  const isTakenAgain = pair.base !== pair.source.commit && [...comparison.dropped].some((id) => !ahead.has(id));
  const needsRebuild = hasOutdatedCommits(comparison) || isTakenAgain;
  if (!needsRebuild) {
    const joined = await join(committer, pair.tip, pair.source.commit, mergeMessage(pair));
    if (joined.commit !== null) return { tip: joined.commit, fates: [] };
  }
  const rebuilt = await rebuild(committer, pair, comparison, rules);
  if (!needsRebuild) refuseToSetAsideUsersWork(pair, rebuilt);
  return asMerge(committer, pair, rebuilt);
}

function refuseToSetAsideUsersWork({ name, source }: BranchPair, { fates }: Rebuilt): void {
  const paths = fates.flatMap((fate) =>
    fate.what === 'conflicts' && fate.commit.tasks.length === 0 ? fate.paths : [],
  );
  if (paths.length === 0) return;
  throw new UserError(
    `Your commits on ${sourceName(source)} cannot be merged into ${name}: they conflict in ${list(paths)}. ` +
      `Resolve that with \`git merge ${name}\`, or start a new team branch with --branch NAME.`,
  );
}

/** A branch that the user named only moves forward. One merge commit gives it the files of the rebuilt branch. */
async function asMerge(committer: Committer, pair: BranchPair, rebuilt: Rebuilt): Promise<Rebuilt> {
  const { repository } = committer;
  const { tip, source } = pair;
  const fates = rebuilt.fates.filter(({ what }) => what !== 'moved');
  const explanation = fates.some(isSetAside)
    ? `no longer fit ${sourceName(source)}, or that were taken or removed there`
    : `were taken or removed on ${sourceName(source)}`;
  const trailers = fates.map(({ commit }) => `${TRAILER.dropped}: ${commit.id}\n`).join('');
  const body = trailers && `\nThis merge takes off the commits that ${explanation}.\n\n${trailers}`;
  const parents = (await repository.isAncestor(source.commit, tip)) ? [tip] : [tip, source.commit];
  return { tip: await committer.commit(`${rebuilt.tip}^{tree}`, parents, mergeMessage(pair) + body), fates };
}
