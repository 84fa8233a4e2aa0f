// Which lease a task needs for its next step.
import type { LeaseTerms } from '../leases/lease-table.js';
import { WHOLE_REPOSITORY } from '../paths/normalize.js';
import { covers } from '../paths/overlap.js';
import { unique } from '../text.js';
import type { TaskState } from './state.js';

const MAX_EXTRA_PATHS = 100;

export function leaseTermsFor(state: TaskState): LeaseTerms {
  const { paths, change, isOptimistic, verification, checkCollisions = 0 } = state;
  // Nothing else lands during this repair, so it cannot collide again.
  if (checkCollisions > 1) return { paths: [WHOLE_REPOSITORY], isSerial: true };
  if (checkCollisions === 1) return { paths, isSerial: true };
  if (!isOptimistic) return { paths };
  const changed = change && (verification?.step ?? 'done') === 'done' ? pathsOutside([], change.paths) : [];
  return changed.length > 0 ? { paths: changed, mode: 'shared' } : { paths, mode: 'advisory' };
}

/** A lease can gain paths. Any other change needs a new lease. */
export function needsNewLease(held: LeaseTerms, wanted: LeaseTerms): boolean {
  const isWhole = ({ paths }: LeaseTerms) => paths.includes(WHOLE_REPOSITORY);
  return (
    held.mode !== wanted.mode ||
    held.isSerial !== wanted.isSerial ||
    (!!wanted.isSerial && isWhole(wanted) && !isWhole(held))
  );
}

/**
 * The paths that a lease must add to cover `changed`. If there are many files, their top-level folders are returned
 * instead, to keep the lease table small.
 */
export function pathsOutside(leased: readonly string[], changed: readonly string[]): string[] {
  if (leased.includes(WHOLE_REPOSITORY)) return [];
  const outside = changed.filter((file) => !leased.some((pattern) => covers(pattern, file)));
  if (outside.length <= MAX_EXTRA_PATHS) return outside;
  const folders = unique(outside.map((file) => file.replace(/\/.*/s, '/**')));
  return folders.length <= MAX_EXTRA_PATHS ? folders : [WHOLE_REPOSITORY];
}
