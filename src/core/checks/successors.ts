// Decides what became of each test in a change, which can move tests and reword them.
import type { Declaration } from './declarations.js';

/** The share of words that two tests must have in common to count as one test that was edited. */
const SIMILAR = 0.6;
/** Within one file, titles with this share of words in common are enough, whatever became of the body. */
const SAME_TITLE = 0.75;
/** With more added tests than this, comparing all is slow, so only nearby tests of the same file are compared. */
const MOST_CANDIDATES = 500;
const NEARBY = 100;

/** Maps each declaration from before the change to the one that it became, if there is one. */
export function findSuccessors(before: Declaration[], after: Declaration[]): Map<Declaration, Declaration> {
  const successors = new Map<Declaration, Declaration>();
  const free = new Set(after);
  const pair = (old: Declaration, next: Declaration | undefined): void => {
    if (next && free.delete(next)) successors.set(old, next);
  };
  const unpaired = (): Declaration[] => before.filter((old) => !successors.has(old));
  const keys: ((declaration: Declaration) => unknown)[] = [
    ({ line }) => line.source,
    ({ file, kind, parent, name }) => [file, kind, parent?.name, name].join('\n'),
    ({ file, kind, name }) => [file, kind, name].join('\n'),
    ({ kind, name }) => [kind, name].join('\n'),
    // A test can become a suite of smaller tests.
    ({ file, name }) => [file, name].join('\n'),
  ];
  for (const key of keys) {
    const groups = groupBy(free, key);
    for (const old of unpaired()) pair(old, groups.get(key(old))?.shift());
  }
  for (const [old, next] of similarPairs(unpaired(), [...free])) if (!successors.has(old)) pair(old, next);
  return successors;
}

/** The most similar pairs come first. */
function similarPairs(removed: Declaration[], added: Declaration[]): [Declaration, Declaration][] {
  const candidates = added.map(describe);
  const fileOf = ({ declaration }: Described): string => declaration.file;
  const byFile = groupBy(candidates, fileOf);
  const candidatesFor = (old: Described, position: number): Described[] =>
    candidates.length > MOST_CANDIDATES
      ? (byFile.get(fileOf(old)) ?? []).slice(Math.max(0, position - NEARBY), position + NEARBY)
      : candidates;
  return [...groupBy(removed.map(describe), fileOf).values()]
    .flatMap((ofFile) =>
      ofFile.flatMap((old, position) =>
        candidatesFor(old, position)
          .map((next) => ({ old, next, score: similarity(old, next) }))
          .filter(({ score }) => score >= SIMILAR),
      ),
    )
    .sort((a, b) => b.score - a.score)
    .map(({ old, next }) => [old.declaration, next.declaration]);
}

interface Described {
  declaration: Declaration;
  title: Set<string>;
  body: Set<string>;
}

function describe(declaration: Declaration): Described {
  const { name, body, line } = declaration;
  const text = body.length > 0 ? body.map(({ text }) => text).join('\n') : line.text.replace(name, '');
  return { declaration, title: words(name.replace(/^test/i, '')), body: words(text) };
}

function similarity(old: Described, next: Described): number {
  if (old.declaration.kind !== next.declaration.kind) return 0;
  const body = overlap(old.body, next.body);
  const title = overlap(old.title, next.title);
  const isRewritten = title >= SAME_TITLE && old.declaration.file === next.declaration.file;
  return Math.max(body, (body + title) / 2, isRewritten ? SIMILAR : 0);
}

function words(text: string): Set<string> {
  return new Set(text.match(/\p{Lu}?\p{Ll}+|\p{L}+|\d+/gu)?.map((word) => word.toLowerCase()));
}

function overlap(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return (2 * shared) / (a.size + b.size || 1);
}

function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): Map<unknown, T[]> {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else if (key !== undefined) groups.set(key, [item]);
  }
  return groups;
}
