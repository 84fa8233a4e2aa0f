// Paths as the user writes them: absolute, or relative to the folder in which they stand.
import { normalizePath } from './normalize.js';

/** Calls `replace` for each absolute path in `text` that is inside `root`. It gets the rest, such as `/src/a.js` or ``. */
export function replacePathsIn(text: string, root: string, replace: (rest: string, whole: string) => string): string {
  const escaped = root.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const path = new RegExp(String.raw`(?<![\w.~-])${escaped}(?![\w@+-]|\.\w)(/[^\s:;,'"\`()<>|&]*)?`, 'g');
  return text.replace(path, (whole, rest: string | undefined) => replace(rest ?? '', whole));
}

/** Makes the paths of the user's checkout relative, so that they lead into whichever worktree an agent has. */
export function withRelativePaths(text: string, roots: readonly string[]): string {
  const spellings = roots.flatMap((root) => [`file://${encodeURI(root)}`, `file://${root}`, root]);
  return spellings
    .toSorted((a, b) => b.length - a.length)
    .reduce((result, root) => replacePathsIn(result, root, (rest) => rest.slice(1) || (rest ? './' : '.')), text);
}

/**
 * Returns the path from the repository's root for a path that the user wrote in `directory`. It is read from the root
 * only if more of it exists there.
 */
export function fromDirectory(path: string, directory: string, exists: (path: string) => boolean): string {
  if (directory === '' || /^([/~!]|[a-z]:)/i.test(path)) return path;
  const segments = path.replaceAll('\\', '/').split('/');
  const existingDepth = (prefix: string) =>
    segments.findLastIndex((_, index) => exists(normalizePath([prefix, ...segments.slice(0, index + 1)].join('/'))));
  const isExplicit = segments[0] === '.' || segments[0] === '..';
  return isExplicit || existingDepth(directory) >= existingDepth('.') ? normalizePath(`${directory}/${path}`) : path;
}
