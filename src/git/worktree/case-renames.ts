// On a disk that ignores case, a file that was renamed from `button.js` to `Button.js` still opens under its old name.

/**
 * Sorts the untracked files whose names differ from a tracked name only by case. `outdated` are the tracked names that
 * such a file replaces. `notNew` are the files that merely share a folder whose name the repository spells in two ways.
 */
export function findCaseRenames(
  untracked: readonly string[],
  tracked: readonly string[],
): { outdated: string[]; notNew: string[] } {
  const byLowerCase = new Map(tracked.map((path) => [path.toLowerCase(), path]));
  const pairs = untracked.flatMap((onDisk) => {
    const inIndex = byLowerCase.get(onDisk.toLowerCase());
    return inIndex === undefined ? [] : [{ onDisk, inIndex }];
  });
  const isSharedFolder = ({ onDisk, inIndex }: { onDisk: string; inIndex: string }) => {
    const [segments, trackedSegments] = [onDisk.split('/'), inIndex.split('/')];
    const depth = segments.findLastIndex((segment, index) => segment !== trackedSegments[index]);
    const folder = `${segments.slice(0, depth + 1).join('/')}/`;
    return tracked.some((path) => path.startsWith(folder));
  };
  return {
    outdated: pairs.filter((pair) => !isSharedFolder(pair)).map(({ inIndex }) => inIndex),
    notNew: pairs.filter(isSharedFolder).map(({ onDisk }) => onDisk),
  };
}
