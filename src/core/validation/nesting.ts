// Parsers and `JSON.stringify` use recursion, so input that is nested without limit would overflow the stack.
import { MAX_NESTING } from './size-limits.js';

/** Continues a sentence that starts with the name of the input. */
export const TOO_DEEP = `is nested deeper than the limit of ${MAX_NESTING} levels`;

/** Each list or object counts as one level. A value that contains itself is always too deep. */
export function isTooDeep(value: unknown): boolean {
  let level = new Set([value].filter(isCollection));
  for (let depth = 0; depth < MAX_NESTING && level.size > 0; depth++) {
    level = new Set([...level].flatMap((collection) => Object.values(collection).filter(isCollection)));
  }
  return level.size > 0;
}

function isCollection(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}
