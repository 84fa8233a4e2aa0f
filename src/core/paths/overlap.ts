// Paths are compared without regard to letter case or Unicode form, because on macOS such names are one file.
import picomatch from 'picomatch';
import { expandBraces } from './braces.js';

const GLOBSTAR = '**';
const GLOB_CHARACTER = /[*?[\]]/;
/** Picomatch would treat these characters as regex syntax. In file names such as `(auth)` they are literal. */
const REGEX_SYNTAX = /[()|+"]/g;
const GLOB_OPTIONS = { dot: true, noextglob: true, nobrace: true, nonegate: true, windows: false };

/** Whether any file could match both patterns. In doubt it returns true, which costs only a wait. */
export function overlaps(a: string, b: string): boolean {
  const theirs = alternatives(b);
  return alternatives(a).some((ours) => theirs.some((other) => intersect(ours, other)));
}

export function anyOverlap(a: readonly string[], b: readonly string[]): boolean {
  return a.some((ours) => b.some((theirs) => overlaps(ours, theirs)));
}

/** Whether `pattern` matches `file`, or a folder that contains `file`. */
export function contains(pattern: string, file: string): boolean {
  return alternatives(pattern).some((segments) => match(segments, fold(file).split('/'), true));
}

/**
 * Whether a lease on `pattern` includes `file`. A name with an extension is treated as a file, so that `*.md` and
 * `a.ts` do not overlap; if the name turns out to be a folder, its files are added to the lease one by one.
 */
export function covers(pattern: string, file: string): boolean {
  return alternatives(pattern).some((segments) => match(segments, fold(file).split('/'), !namesFile(segments)));
}

function fold(path: string): string {
  return path.normalize('NFC').toLowerCase();
}

/** The pattern as written is one alternative, since file names can hold braces. */
function alternatives(pattern: string): string[][] {
  const folded = fold(pattern);
  const expanded = folded.includes('{') ? (expandBraces(folded) ?? []) : [];
  return [folded, ...expanded].map((path) => path.split('/').filter((segment) => segment !== '' && segment !== '.'));
}

function namesFile(segments: readonly string[]): boolean {
  return /.\.[a-z0-9]+$/.test(segments.at(-1) ?? '');
}

function match(pattern: readonly string[], file: readonly string[], orFolder: boolean): boolean {
  const from = memoized((p, f): boolean => {
    const [glob, name] = [pattern[p], file[f]];
    if (glob === undefined) return orFolder || name === undefined;
    if (glob === GLOBSTAR) return from(p + 1, f) || (name !== undefined && from(p, f + 1));
    return name !== undefined && nameMatches(glob, name) && from(p + 1, f + 1);
  });
  return from(0, 0);
}

function intersect(a: readonly string[], b: readonly string[]): boolean {
  const from = memoized((i, j): boolean => {
    const [ours, theirs] = [a[i], b[j]];
    if (ours === undefined) return reachesInto(a, b, j);
    if (theirs === undefined) return reachesInto(b, a, i);
    if (ours === GLOBSTAR || theirs === GLOBSTAR) return from(i + 1, j) || from(i, j + 1);
    return namesIntersect(ours, theirs) && from(i + 1, j + 1);
  });
  return from(0, 0);
}

/** All segments of `ended` are matched, and `other` continues from `index`. */
function reachesInto(ended: readonly string[], other: readonly string[], index: number): boolean {
  if (other.slice(index).every((segment) => segment === GLOBSTAR) || !namesFile(ended)) return true;
  // `next.js/app` proves that `next.js` is a folder. A glob that happens to match the name does not prove that.
  return other[index] !== GLOBSTAR && other[index - 1] === ended.at(-1);
}

function nameMatches(glob: string, name: string): boolean {
  return (
    glob === name ||
    (GLOB_CHARACTER.test(glob) && picomatch.isMatch(name, glob.replace(REGEX_SYNTAX, '\\$&'), GLOB_OPTIONS))
  );
}

function namesIntersect(a: string, b: string): boolean {
  if (nameMatches(a, b) || nameMatches(b, a)) return true;
  if (!GLOB_CHARACTER.test(a) || !GLOB_CHARACTER.test(b)) return false;
  const [ours, theirs] = [literalEnds(a), literalEnds(b)];
  return (
    (ours.start.startsWith(theirs.start) || theirs.start.startsWith(ours.start)) &&
    (ours.end.endsWith(theirs.end) || theirs.end.endsWith(ours.end))
  );
}

function literalEnds(glob: string): { start: string; end: string } {
  const pieces = glob.split(GLOB_CHARACTER);
  return { start: pieces[0] ?? '', end: pieces.at(-1) ?? '' };
}

/** Without this, a pattern with several `**` takes exponential time. */
function memoized(step: (i: number, j: number) => boolean): (i: number, j: number) => boolean {
  const cache: boolean[][] = [];
  return (i, j) => ((cache[i] ??= [])[j] ??= step(i, j));
}
