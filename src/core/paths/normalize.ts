import { expandBraces, MAX_ALTERNATIVES } from './braces.js';

export const WHOLE_REPOSITORY = '**';

/** Why a declared path or glob cannot be used, or null when it can. */
export function pathProblem(path: string): string | null {
  if (path.length > 1024) return 'a path must be at most 1,024 characters';
  if (/\p{Cc}/u.test(path)) return `${JSON.stringify(path)} contains a control character`;
  if (path.startsWith('!')) return `"${path}": patterns cannot be negated; list the paths to include`;
  const alternatives = expandBraces(path.replaceAll('\\', '/'));
  if (!alternatives) return `"${path}" has more than ${MAX_ALTERNATIVES} alternatives`;
  for (const alternative of alternatives) {
    const [first] = resolveSegments(alternative);
    if (/^(\/|~(\/|$)|[a-z]:\/)/i.test(alternative) || first === '..') {
      return `"${path}" is outside the repository; give paths relative to its root`;
    }
    if (first?.toLowerCase() === '.git') return `"${path}" is inside .git, which no task may change`;
  }
  return null;
}

/** The canonical form of a path: forward slashes, and no `./`, `..` or trailing slash. */
export function normalizePath(path: string): string {
  return resolveSegments(path.replaceAll('\\', '/')).join('/') || WHOLE_REPOSITORY;
}

function resolveSegments(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.split('/')) {
    if (segment === '..' && segments.length > 0 && segments.at(-1) !== '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  return segments;
}
