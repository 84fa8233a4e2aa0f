// Merges one text when landed changes are put in another order, or when some of them are left out.
import { diffArrays } from 'diff';
import { hunksBetween } from './hunks.js';
import { mergeAroundRemovals } from './removals.js';
import { mergeInsertions, touch, type MergeOptions, type Versions } from './text-merge.js';
import { splitWords } from './words.js';

const MAX_CHANGED_WORDS = 4000;

/**
 * Two insertions in one place get the order that they have in `guide`, so that later changes to them still fit. Returns
 * null if the sides do more than insert or remove next to each other.
 */
export function mergeReordered(versions: Versions, options: MergeOptions, guide?: string): string | null {
  const swapped = { base: versions.base, ours: versions.theirs, theirs: versions.ours };
  const merged = mergeInsertions(versions, options);
  if (merged === null) return mergeAroundRemovals(versions, options) ?? mergeAroundRemovals(swapped, options);
  if (guide === undefined) return merged;
  const other = mergeInsertions(swapped, options) ?? merged;
  return other !== merged && distance(other, guide) < distance(merged, guide) ? other : merged;
}

/** For showing a change, and never for landing one: where the sides conflict, `theirs` wins. */
export function mergeFavouringTheirs(versions: Versions, options: MergeOptions): string {
  const { base, ours, theirs } = versions;
  const merged = mergeReordered(versions, options);
  if (merged !== null) return merged;
  const [ourHunks, theirHunks] = [hunksBetween(base, ours), hunksBetween(base, theirs)];
  if (!ourHunks || !theirHunks) return theirs;
  return [...theirHunks, ...ourHunks.filter((hunk) => !theirHunks.some((other) => touch(hunk, other)))]
    .sort((a, b) => b.start - a.start)
    .reduce((result, { start, end, text }) => result.slice(0, start) + text + result.slice(end), base);
}

function distance(text: string, other: string): number {
  const parts = diffArrays(splitWords(text), splitWords(other), { maxEditLength: MAX_CHANGED_WORDS });
  return parts?.reduce((sum, { added, removed, count }) => sum + (added || removed ? count : 0), 0) ?? Infinity;
}
