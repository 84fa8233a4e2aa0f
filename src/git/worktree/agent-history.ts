// An agent is told not to use git, but may use it anyway. Its files count as its work, except in the cases below.
import { join } from 'node:path';
import { asLines } from '../command.js';
import { excluding } from '../commits.js';
import { cherryPick } from '../merge.js';
import { agentMovedRef, agentUsedGit } from './private-git.js';
import type { Worktree } from './worktree.js';

/**
 * Returns the tree that the agent intended, given that its files are `tree`. Saves the agent's side branches and stash
 * below `ref`.
 */
export async function intendedTree(
  worktree: Worktree,
  { base, ref }: { base: string; ref: string },
  tree: string,
): Promise<string> {
  if (!(await agentUsedGit(worktree.path))) return tree;
  const [latest] = await keepSideWork(worktree, ref);
  const { repository } = worktree;

  // The agent committed on its own branch, and then switched back.
  const isUntouched = tree === (await repository.git(['rev-parse', `${base}^{tree}`]));
  if (isUntouched && latest && (await repository.isAncestor(base, latest))) {
    return repository.git(['rev-parse', `${latest}^{tree}`]);
  }

  // The agent checked out an older commit. Later changes are missing from its files, but it did not delete them.
  const shared = (await worktree.agentGit(['merge-base', 'HEAD', base])).stdout;
  if (shared === '' || shared === base) return tree;
  // If it switched to one of the user's branches, the commits of that branch are not its work either.
  const { stdout: own } = await worktree.agentGit(['rev-list', '--boundary', '--first-parent', '--stdin', 'HEAD'], {
    input: asLines(
      excluding([base, ...(await repository.refs('refs/heads', 'refs/remotes')).map(({ commit }) => commit)]),
    ),
  });
  const forkPoint = /(?<=^-)\w+/m.exec(own)?.[0] ?? (await worktree.agentGit(['rev-parse', 'HEAD'])).stdout;
  const commit = await repository.commitTree(tree, [forkPoint], 'Work on an older commit');
  const replayed = await cherryPick(repository, { base: forkPoint, commit }, base);
  return replayed.conflicts.length === 0 ? replayed.tree : tree;
}

/** Returns the commits of the branches, newest first. */
async function keepSideWork(worktree: Worktree, ref: string): Promise<string[]> {
  const args = [
    'for-each-ref',
    '--no-merged=HEAD',
    '--sort=-committerdate',
    '--format=%(objectname) %(refname)',
    'refs/heads',
    'refs/stash',
  ];
  const lines = (await worktree.agentGit(args)).stdout.split('\n').filter(Boolean);
  const side = lines
    .map((line) => ({ commit: line.slice(0, line.indexOf(' ')), name: line.slice(line.indexOf(' ') + 1) }))
    .filter(({ name }) => agentMovedRef(worktree.path, name));
  if (side.length === 0) return [];
  const refspecs = side.map(({ commit, name }) => `+${name}:${ref}+side/${commit.slice(0, 12)}`);
  const quiet = [
    '--quiet',
    '--no-tags',
    '--no-write-fetch-head',
    '--no-auto-maintenance',
    '--no-recurse-submodules',
    '--no-prune',
  ];
  const distinct = refspecs.filter(
    (_, index) => side.findIndex(({ commit }) => commit === side[index]?.commit) === index,
  );
  await worktree.repository.git(['fetch', ...quiet, join(worktree.path, '.git'), ...distinct]);
  return side.filter(({ name }) => name !== 'refs/stash').map(({ commit }) => commit);
}
