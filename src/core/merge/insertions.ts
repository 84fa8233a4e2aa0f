// Describes a hunk as inserted lines and inserted words, if it is nothing else.
import { splitLines, type Hunk } from './hunks.js';
import { fewestInsertions, type Insertion } from './word-insertions.js';
import { isSubsequence, splitWords } from './words.js';

const MAX_CHARACTERS = 200_000;

/** Returns null unless each old line is still there, with or without new words in it. */
export function insertionsOf(base: string, { start, end, text }: Hunk): Insertion[] | null {
  if (start === end) return [{ at: start, text }];
  if (text.length > MAX_CHARACTERS || text.length < end - start) return null;
  const [oldLines, newLines] = [splitLines(base.slice(start, end)), splitLines(text)];
  const [oldWords, newWords] = [oldLines.map(splitWords), newLines.map(splitWords)];
  const positions = findOldLines(oldWords, newWords);
  if (!positions) return null;

  const insertions = [{ at: start, text: newLines.slice(0, positions[0]).join('') }];
  let at = start;
  for (const [index, position] of positions.entries()) {
    const words = fewestInsertions(oldWords[index] ?? [], newWords[position] ?? []);
    if (!words) return null;
    const line = oldLines[index] ?? '';
    const following = newLines.slice(position + 1, positions[index + 1]).join('');
    insertions.push(...withFollowingLines(line, words, following).map((each) => ({ ...each, at: at + each.at })));
    at += line.length;
  }
  return insertions.filter((insertion) => insertion.text !== '');
}

/** The position of each old line among the new lines. Of several that could be it, the shortest is taken. */
function findOldLines(old: readonly string[][], changed: readonly string[][]): number[] | null {
  const latest: number[] = [];
  let position = changed.length;
  for (const line of old.toReversed()) {
    do position--;
    while (position >= 0 && !isSubsequence(line, changed[position] ?? []));
    if (position < 0) return null;
    latest.unshift(position);
  }
  const lengthAt = (index: number) => changed[index]?.length ?? 0;
  let previous = -1;
  return latest.map((last, index) => {
    let best = last;
    for (let other = last - 1; other > previous; other--) {
      if (lengthAt(other) <= lengthAt(best) && isSubsequence(old[index] ?? [], changed[other] ?? [])) best = other;
    }
    return (previous = best);
  });
}

/**
 * A separator that was added at the end of a line belongs to the lines after it, as in `,` and a new last key in JSON.
 * The other side needs such a separator too, so the two must not count as equal insertions.
 */
function withFollowingLines(line: string, words: readonly Insertion[], following: string): Insertion[] {
  const ending = /\r?\n$/.exec(line)?.[0] ?? '';
  const last = words.at(-1);
  const separator = ending === '' ? /\n$/ : /^[,;]$|^ ?[\\|&+]{1,2}$/;
  const isSeparator = last?.at === line.length - ending.length && separator.test(last.text);
  if (!isSeparator || following === '' || !following.endsWith(ending)) {
    return [...words, { at: line.length, text: following }];
  }
  return [...words.slice(0, -1), { at: last.at, text: last.text + (ending + following).slice(0, following.length) }];
}

/**
 * A diff may match a blank line or a closing brace in the middle of an inserted function, and so split the insertion.
 * The other side's text would then be merged into the middle of that function.
 */
export function joinSplitInsertions(base: string, insertions: readonly Insertion[]): Insertion[] {
  const lastFirst: Insertion[] = [];
  for (const insertion of insertions.toReversed()) {
    const next = lastFirst.at(-1);
    if (next && isWholeLines(base, insertion) && isWholeLines(base, next)) {
      const between = base.slice(insertion.at, next.at);
      if (`\n${between}${next.text}`.endsWith(`\n${between}`)) {
        Object.assign(next, insertion, { text: insertion.text + (between + next.text).slice(0, next.text.length) });
        continue;
      }
    }
    lastFirst.push({ ...insertion });
  }
  return lastFirst.reverse();
}

export function isWholeLines(base: string, { at, text }: Insertion): boolean {
  return (at === 0 || base[at - 1] === '\n') && text.endsWith('\n');
}
