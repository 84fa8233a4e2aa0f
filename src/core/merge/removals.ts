// Merges a side that took text out with a side that inserted text next to it, as when a run is parted from an earlier one.
import { splitLines, type Hunk } from './hunks.js';
import { isWholeLines } from './insertions.js';
import { headingsNeededBy } from './prose.js';
import { editsBetween, smallestHunks, touch, type MergeOptions, type Versions } from './text-merge.js';

/** Returns null unless, where the two sides meet, `ours` only removes and `theirs` inserts beside the removed text. */
export function mergeAroundRemovals({ base, ours, theirs }: Versions, options: MergeOptions = {}): string | null {
  const [backwards, theirEdits] = [editsBetween(ours, base, options), editsBetween(base, theirs, options)];
  if (!backwards || !theirEdits) return null;
  const ourHunks = inverted(ours, smallestHunks(ours, backwards));
  const theirHunks = smallestHunks(base, theirEdits);

  const hunks = theirHunks.filter((hunk) => !ourHunks.some((other) => touch(hunk, other)));
  for (const hunk of ourHunks) {
    const met = theirHunks.filter((other) => touch(hunk, other));
    const isShared = met.some((other) => ourHunks.some((each) => each !== hunk && touch(each, other)));
    if (met.length > 0 && (isShared || hunk.text !== '' || met.some(({ start, end }) => start < end))) return null;
    const kept = met.map((insertion) => withoutRemoved(base, hunk, insertion, options));
    if (kept.includes(null)) return null;
    hunks.push({ ...hunk, text: hunk.text + kept.join('') });
  }
  return hunks
    .sort((a, b) => b.start - a.start)
    .reduce((result, { start, end, text }) => result.slice(0, start) + text + result.slice(end), base);
}

/** Turns the hunks that lead from `text` to another version into those that lead back. */
function inverted(text: string, hunks: readonly Hunk[]): Hunk[] {
  const result: Hunk[] = [];
  let shift = 0;
  for (const hunk of hunks) {
    const [start, old, last] = [hunk.start + shift, text.slice(hunk.start, hunk.end), result.at(-1)];
    if (last?.end === start) Object.assign(last, { end: start + hunk.text.length, text: last.text + old });
    else result.push({ start, end: start + hunk.text.length, text: old });
    shift += hunk.text.length - old.length;
  }
  return result;
}

/** What stands in the place of the removed text. Returns null if the insertion is a part of that text. */
function withoutRemoved(base: string, removal: Hunk, insertion: Hunk, { isChangelog }: MergeOptions): string | null {
  const [before, after] = [base.slice(removal.start, insertion.start), base.slice(insertion.start, removal.end)];
  const { text } = insertion;
  const areLines = [
    { at: removal.start, text: before + after },
    { at: insertion.start, text },
  ].every((each) => isWholeLines(base, each));
  if (areLines && isChangelog) {
    const headings = headingsNeededBy(text, before);
    if (headings !== '') return headings + text + (/(?<=^|\n)(\r?\n)+$/.exec(after)?.[0] ?? '');
  }

  // A diff cannot tell where an insertion starts if it starts like its neighbour, so it is moved to either end.
  const whole = before + text + after;
  const removed = before + after;
  if (whole.endsWith(removed)) {
    const moved = whole.slice(0, text.length);
    if (areLines || areItemsOfOneList(removed, moved)) return moved;
  }
  if (whole.startsWith(removed)) {
    const moved = whole.slice(removed.length);
    if (areLines ? isChangelog || indentOf(moved) <= indentOf(removed) : areItemsOfOneList(removed, moved)) {
      return moved;
    }
  }
  // The entries of a changelog are independent, even if one stands between two of another run.
  return areLines && isChangelog && !/^\s/.test(text) ? text : null;
}

/** `, b` after `, a` is one more item, but `.b` or ` + 1` would change the item that is being removed. */
function areItemsOfOneList(removed: string, inserted: string): boolean {
  if (removed.endsWith('\n') || inserted.endsWith('\n')) return false;
  return [/^\s*[,;|]|^\s+(?=[\p{L}\p{N}"'-])/u, /[,;|]\s*$|(?<=[\p{L}\p{N}"'])\s+$/u].some((separator) => {
    const found = separator.exec(removed)?.[0];
    return found !== undefined && found.trim() === separator.exec(inserted)?.[0].trim();
  });
}

/** Lines that are indented more than the block above them continue that block. */
function indentOf(text: string): number {
  const line = splitLines(text).find((each) => each.trim() !== '') ?? '';
  return line.length - line.trimStart().length;
}
