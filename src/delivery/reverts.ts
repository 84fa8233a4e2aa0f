// Finds what has been reverted, by `git revert` or by `swarm revert`, and not restored by a revert of the revert.
import { revertedIn } from '../core/landing/commit-message.js';
import { commitIds, type Commit } from '../git/commits.js';
import type { Repository } from '../git/repository.js';

interface Revert {
  commit: Commit;
  commits: Set<string>;
  runs: string[];
}

export class Reverts {
  private constructor(private readonly reverts: readonly Revert[]) {}

  static async among(repository: Repository, commits: readonly Commit[]): Promise<Reverts> {
    const claims = commits.map((commit) => ({ commit, ...revertedIn(commit.message) }));
    const targets = claims.flatMap((claim) => claim.commits);
    const merges = await commitIds(repository, targets, ['--no-walk', '--merges']);
    const reverts: Revert[] = [];
    for (const claim of claims.filter(({ commits: ids, runs }) => ids.length + runs.length > 0)) {
      // Reverting a merge reverts all the commits that it brought.
      const ranges = claim.commits.filter((id) => merges.has(id)).flatMap((id) => [id, `^${id}^`]);
      reverts.push({ ...claim, commits: new Set([...claim.commits, ...(await commitIds(repository, ranges))]) });
    }
    return new Reverts(reverts);
  }

  /** Whether one of these commits, or one of these runs, is reverted. */
  include(commits: readonly string[], runs: readonly string[], among = this.reverts): boolean {
    return among.some((revert) => {
      const applies = commits.some((id) => revert.commits.has(id)) || runs.some((run) => revert.runs.includes(run));
      if (!applies) return false;
      const ownRuns = revert.commit.tasks.map(({ run }) => run).filter((run) => !runs.includes(run));
      return !this.include(
        [revert.commit.id],
        ownRuns,
        among.filter((other) => other !== revert),
      );
    });
  }
}
