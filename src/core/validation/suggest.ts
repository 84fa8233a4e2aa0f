import { closest, distance } from 'fastest-levenshtein';
import { list } from '../text.js';

/** `unknown agent "fixr"; did you mean "fixer"?` */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const message = `unknown ${kind} "${name}"`;
  if (known.length === 0) return message;
  const suggestion = closestMatch(name, known);
  return `${message}; ${suggestion ? `did you mean "${suggestion}"?` : `expected one of ${list(known, 12)}`}`;
}

export function closestMatch(name: string, known: readonly string[]): string | undefined {
  const nearest = closest(name, known);
  return distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.floor(name.length / 3) ? nearest : undefined;
}
