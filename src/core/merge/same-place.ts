// Combines two insertions at the same place in a text. What both sides inserted is kept once.
import { unique } from '../text.js';
import { splitLines } from './hunks.js';
import { combineProse } from './prose.js';
import { wouldJoinWords } from './words.js';

const NAME = String.raw`(?:[\p{L}_$][\p{L}\p{N}_$]*|"[\w./-]+"|'[\w./-]+')`;
/** Names that are added to a list, as in `, b, c` and `b, c, `. */
const NAME_LISTS = [`, *${NAME}`, `${NAME}, *`];
/** An import on one line. Go has only the quoted path there. */
const IMPORT_LINE = /^(?:(?:import|from|use|#include) .*[^\s,({\\]|\t"[\w./-]+")\s*$/;
/** The name of a JSON key, a function or a class. */
const DEFINITION = /^\s*(?:("[^"]+"):|(?:(?:export|async|pub) +)*(?:def|class|function) +([\w$]+))/;

/** `around` is the character before the place and the one after it. Returns null if the two do not fit together. */
export function combineWords(ours: string, theirs: string, around: string): string | null {
  if (ours === theirs) return ours;
  for (const pattern of NAME_LISTS) {
    const names = [ours, theirs].flatMap((text) => text.match(new RegExp(pattern, 'guy')) ?? []);
    if (names.join('') === ours + theirs) return unique(names).join('');
  }
  const addedLines = (text: string) => splitLines(text).slice(1);
  if (defineTheSameName(addedLines(ours), addedLines(theirs))) return null;
  // Words that were added to a line must stay on that line.
  const [first, second] = ours.includes('\n') && !theirs.includes('\n') ? [theirs, ours] : [ours, theirs];
  // The first item of a list brings no comma with it.
  const fillsEmptyList = ['()', '[]', '{}'].includes(around);
  return fillsEmptyList || wouldJoinWords(first, second) ? null : first + second;
}

interface Place {
  base: string;
  /** The offset in `base`. */
  at: number;
  isProse: boolean;
}

/** Returns null if the two do not fit together. */
export function combineLines(ours: string, theirs: string, place: Place): string | null {
  // The branch may have the other side's lines among those of several tasks.
  if (ours === theirs || hasLines(ours, theirs)) return ours;
  if (hasLines(theirs, ours)) return theirs;
  // Lines that follow the old text without a gap, such as the rows of a table, must stay next to it.
  const [first, second] = startsWithGap(ours) && !startsWithGap(theirs) ? [theirs, ours] : [ours, theirs];
  if (place.isProse) return combineProse(first, second, place.base);

  const [ourLines, theirLines] = [splitLines(ours), splitLines(theirs)];
  const all = unique([...ourLines, ...theirLines]);
  if (all.every(isNameLine)) {
    return ([ourLines, theirLines].every((lines) => keepsListSorted(lines, place)) ? all.sort() : all).join('');
  }
  // Formatters keep imports sorted, and a check may insist on that.
  if (all.every((line) => IMPORT_LINE.test(line))) {
    return (isSorted(ourLines) && isSorted(theirLines) ? all.sort() : all).join('');
  }
  return defineTheSameName(ourLines, theirLines) ? null : innerBlockFirst(splitLines(first), splitLines(second));
}

/** In Python, a method that came after the other side's new function would become a part of that function. */
function innerBlockFirst(first: readonly string[], second: readonly string[]): string {
  const depth = Math.max(...[first, second].map((lines) => indentOf(lines.find(hasText) ?? '')));
  const [a, b] = [endOfBlock(first, depth), endOfBlock(second, depth)];
  return [...first.slice(0, a), ...second.slice(0, b), ...first.slice(a), ...second.slice(b)].join('');
}

/** The number of lines in front of the first paragraph that is indented less than `depth`, and is not in a string. */
function endOfBlock(lines: readonly string[], depth: number): number {
  let [end, quotes] = [0, 0];
  for (const [index, line] of lines.entries()) {
    if (!hasText(line)) continue;
    if (indentOf(line) < depth && (index === 0 || end < index) && quotes % 2 === 0) return end;
    end = index + 1;
    quotes += line.match(/"""|'''|`/g)?.length ?? 0;
  }
  return lines.length;
}

/** JSON, Python and JavaScript accept two definitions of one name, and silently use the last. */
function defineTheSameName(ours: readonly string[], theirs: readonly string[]): boolean {
  const [ourNames = [], theirNames = []] = [ours, theirs].map((lines) => {
    const outermost = lines.filter(hasText).reduce((least, line) => Math.min(least, indentOf(line)), Infinity);
    const matches = lines.filter((line) => indentOf(line) === outermost).map((line) => DEFINITION.exec(line));
    return matches.flatMap((match) => match?.[1] ?? match?.[2] ?? []);
  });
  return ourNames.some((name) => theirNames.includes(name));
}

/** The order of a list may matter, so it is kept sorted only if each side put its names where they belong. */
function keepsListSorted(lines: readonly string[], { base, at }: Place): boolean {
  const [above, below] = [splitLines(base.slice(0, at)).slice(-1), splitLines(base.slice(at)).slice(0, 1)].map((each) =>
    each.filter(isNameLine),
  );
  const list = [...(above ?? []), ...lines, ...(below ?? [])];
  return list.length > lines.length && isSorted(list);
}

function isNameLine(line: string): boolean {
  return new RegExp(String.raw`^\s*${NAME},\s*$`, 'u').test(line);
}

function hasLines(whole: string, part: string): boolean {
  return /[\p{L}\p{N}]/u.test(part) && `\n${whole}`.includes(`\n${part}`);
}

function startsWithGap(text: string): boolean {
  return /^\r?\n/.test(text);
}

function isSorted(lines: readonly string[]): boolean {
  return lines.join('') === lines.toSorted().join('');
}

function hasText(line: string): boolean {
  return line.trim() !== '';
}

function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}
