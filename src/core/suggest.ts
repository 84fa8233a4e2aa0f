import { closest, distance } from 'fastest-levenshtein';
import { list } from './text.js';

/** `unknown agent "fixr"; did you mean "fixer"?` */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const complaint = `unknown ${kind} "${name}"`;
  if (known.length === 0) return complaint;
  const nearest = closest(name, known);
  const isTypo = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.floor(name.length / 3);
  return `${complaint}; ${isTypo ? `did you mean "${nearest}"?` : `expected one of ${list(known, 12)}`}`;
}
