import { diffArrays } from 'diff';

/** The time of a diff grows with the square of this number of added and removed lines. */
const MAX_CHANGED_LINES = 2000;

/** One side's edit: the characters of the base from `start` to `end` become `text`. Both offsets are at line starts. */
export interface Hunk {
  start: number;
  end: number;
  text: string;
}

/** Each line keeps its line ending. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Compares two texts line by line. Returns null if too many lines differ. */
export function hunksBetween(base: string, side: string): Hunk[] | null {
  const parts = diffArrays(splitLines(base), splitLines(side), { maxEditLength: MAX_CHANGED_LINES });
  if (!parts) return null;
  const hunks: Hunk[] = [];
  let offset = 0;
  for (const { value, added, removed } of parts) {
    const text = value.join('');
    const end = added ? offset : offset + text.length;
    const last = hunks.at(-1);
    if (added && last?.end === offset) last.text += text;
    else if (removed && last && canMoveUp(base, last.end, offset, end)) last.end += text.length;
    else if (added || removed) hunks.push({ start: offset, end, text: added ? text : '' });
    offset = end;
  }
  return hunks;
}

/** If the first of two equal lines is edited, a diff may report a new line, and then the deletion of the second. */
function canMoveUp(base: string, to: number, start: number, end: number): boolean {
  return `\n${base.slice(to, end)}`.endsWith(`\n${base.slice(to, start)}`) || to === start;
}
