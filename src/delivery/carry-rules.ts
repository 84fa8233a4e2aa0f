// What the runs' records say about moving their commits.
import { isChangelog } from '../core/merge/changelog.js';
import type { RunState } from '../core/run/state.js';
import { Carrier } from '../git/sync/carrier.js';
import type { CarryRules } from '../git/sync/rebuild.js';
import type { Stores } from './branch-pair.js';

export function carryRules(stores: Stores): CarryRules {
  return {
    dependenciesOf: ({ run, task }) => {
      const after = recordOf(stores, run)?.tasks.find(({ id }) => id === task)?.after ?? [];
      return after.map((id) => ({ run, task: id }));
    },
    carrier: new Carrier(stores.repository, (run, path) => {
      const context = recordOf(stores, run)?.context;
      // `swarm clean --all` removes the records of runs whose commits must still be copied from a named branch.
      return !context || (context.leases === 'optimistic' && (context.checks.length > 0 || isChangelog(path)));
    }),
  };
}

/** A commit message can name any run, such as one from another clone. */
export function recordOf({ records }: Stores, run: string): RunState | undefined {
  return /^[\w-]+$/.test(run) && records.exists(run) ? records.read(run) : undefined;
}
