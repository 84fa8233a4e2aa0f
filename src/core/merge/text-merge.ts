// Three-way merges of one text, where git's own answer is not enough. `ours` is the branch, and `theirs` is the change.
import { hunksBetween, type Hunk } from './hunks.js';
import { insertionsOf, isWholeLines, joinSplitInsertions } from './insertions.js';
import { combineLines, combineWords } from './same-place.js';
import type { Insertion } from './word-insertions.js';
import { isSubsequence, splitWords } from './words.js';

export interface Versions {
  base: string;
  ours: string;
  theirs: string;
}

export interface MergeOptions {
  /** For a changelog or another document, whose headings matter. */
  isProse?: boolean;
  /** A changelog's entries do not depend on each other. */
  isChangelog?: boolean;
  /** For a text of unknown encoding, in which the words cannot be told apart. */
  wholeLinesOnly?: boolean;
}

/** `insertions` is null if the hunk does more than insert. */
type Edit = Hunk & { insertions: Insertion[] | null };

/** Keeps the insertions of both sides. Returns null if, where their edits meet, a side does more than insert. */
export function mergeInsertions({ base, ours, theirs }: Versions, options: MergeOptions = {}): string | null {
  if ([base, ours, theirs].every((text) => text.startsWith('\ufeff'))) {
    const merged = mergeInsertions({ base: base.slice(1), ours: ours.slice(1), theirs: theirs.slice(1) }, options);
    return merged === null ? null : `\ufeff${merged}`;
  }
  const [ourEdits, allOfTheirs] = [editsBetween(base, ours, options), editsBetween(base, theirs, options)];
  if (!ourEdits || !allOfTheirs) return null;
  const theirEdits = allOfTheirs.filter(
    (edit) => edit.insertions !== null || !ourEdits.some((other) => isSame(edit, other)) || isReplacement(base, edit),
  );
  const areInConflict = (a: Edit, b: Edit) => touch(a, b) && !(a.insertions && b.insertions);
  if (ourEdits.some((edit) => theirEdits.some((other) => areInConflict(edit, other)))) return null;
  return applyHunks(base, [...smallestHunks(base, ourEdits), ...smallestHunks(base, theirEdits)], options);
}

/**
 * The lines that both sides replaced, and what each wrote instead. Git accepts two equal replacements as one, but if two
 * tasks raise a counter from 0 to 1, then one update is lost.
 */
export function replacedByBoth({ base, ours, theirs }: Versions): Versions[] {
  const ourHunks = hunksBetween(base, ours) ?? [];
  return (hunksBetween(base, theirs) ?? []).flatMap((hunk) => {
    const other = ourHunks.find((each) => each.start < hunk.end && hunk.start < each.end && isReplacement(base, each));
    if (!other || !isReplacement(base, hunk)) return [];
    return { base: base.slice(hunk.start, hunk.end), ours: other.text, theirs: hunk.text };
  });
}

/**
 * `ours` plus what `theirs` replaced in other places, such as the version of a package in a lock file. A generator adds
 * what is missing, but it would not repeat such an update.
 */
export function withTheirReplacements({ base, ours, theirs }: Versions): string {
  const ourHunks = hunksBetween(base, ours);
  if (!ourHunks) return ours;
  const replacements = (hunksBetween(base, theirs) ?? []).filter(
    (hunk) => !ourHunks.some((other) => touch(hunk, other)) && isReplacement(base, hunk),
  );
  return applyHunks(base, [...ourHunks, ...replacements], {}) ?? ours;
}

/**
 * Undoes the step from `theirs` to `base`, and keeps what `ours` has inserted since. Returns null unless that step only
 * inserted, and `ours` left the inserted text alone.
 */
export function undoInsertions({ base, ours, theirs }: Versions, options: MergeOptions = {}): string | null {
  const [made, later] = [editsBetween(theirs, base, options), editsBetween(base, ours, options)];
  if (!made?.every(({ insertions }) => insertions) || !later) return null;
  const deletions: Hunk[] = [];
  let shift = 0;
  for (const { start, text } of smallestHunks(theirs, made)) {
    deletions.push({ start: start + shift, end: start + shift + text.length, text: '' });
    shift += text.length;
  }
  const kept = smallestHunks(base, later);
  if (deletions.some(({ start, end }) => kept.some((hunk) => hunk.start < end && start < hunk.end))) return null;
  const lastFirst = [...kept, ...deletions].sort((a, b) => a.start - b.start || a.end - b.end).reverse();
  return lastFirst.reduce((result, { start, end, text }) => result.slice(0, start) + text + result.slice(end), base);
}

export function touch(a: Hunk, b: Hunk): boolean {
  return a.start <= b.end && b.start <= a.end;
}

/** An edit that only inserts, only deletes words, or only changes white space replaces nothing. */
function isReplacement(base: string, hunk: Hunk): boolean {
  const wordsOf = (text: string) => splitWords(text).filter((token) => token.trim() !== '');
  return !isSubsequence(wordsOf(hunk.text), wordsOf(base.slice(hunk.start, hunk.end))) && !insertionsOf(base, hunk);
}

function isSame(a: Hunk, b: Hunk): boolean {
  return a.start === b.start && a.end === b.end && a.text === b.text;
}

export function editsBetween(base: string, side: string, { wholeLinesOnly }: MergeOptions): Edit[] | undefined {
  return hunksBetween(base, side)?.map((hunk) => ({
    ...hunk,
    insertions: wholeLinesOnly && hunk.start < hunk.end ? null : insertionsOf(base, hunk),
  }));
}

export function smallestHunks(base: string, edits: readonly Edit[]): Hunk[] {
  const hunks: Hunk[] = [];
  let pending: Insertion[] = [];
  const flush = () => {
    hunks.push(...joinSplitInsertions(base, pending).map(({ at, text }) => ({ start: at, end: at, text })));
    pending = [];
  };
  for (const edit of edits) {
    if (edit.insertions) pending.push(...edit.insertions);
    else {
      flush();
      hunks.push(edit);
    }
  }
  flush();
  return hunks;
}

function applyHunks(base: string, hunks: readonly Hunk[], { isProse = false }: MergeOptions): string | null {
  const isLines = ({ start, end, text }: Hunk) => start === end && isWholeLines(base, { at: start, text });
  // New lines go above the words that were put at the start of the next line.
  const inOrder = hunks.toSorted((a, b) => a.start - b.start || Number(isLines(b)) - Number(isLines(a)));
  const parts: string[] = [];
  let previous: Hunk | undefined;
  for (const hunk of inOrder) {
    const { start, text } = hunk;
    let combined: string | null = text;
    if (previous?.start === start && hunk.end === start && isLines(previous) === isLines(hunk)) {
      const first = parts.pop() ?? '';
      const around = base.charAt(start - 1) + base.charAt(start);
      combined = isLines(hunk)
        ? combineLines(first, text, { base, at: start, isProse })
        : combineWords(first, text, around);
    }
    if (combined === null) return null;
    parts.push(base.slice(previous?.end ?? 0, start), combined);
    previous = hunk;
  }
  return parts.join('') + base.slice(previous?.end ?? 0);
}
