import type { ChangeData, HunkData } from 'react-diff-view';

export function rowsOf(hunks: readonly HunkData[]): ChangeData[] {
  return hunks.flatMap(({ changes }) => changes);
}

export function firstRows(hunks: readonly HunkData[], amount: number): HunkData[] {
  let left = amount;
  return hunks.flatMap((hunk) => {
    const changes = hunk.changes.slice(0, Math.max(0, left));
    left -= changes.length;
    return changes.length > 0 ? { ...hunk, changes } : [];
  });
}

/** Git lists a block's removed lines before its added lines. Side by side, the first of each must share a row. */
export function pairRows(hunk: HunkData): HunkData {
  const changes: ChangeData[] = [];
  let removed: ChangeData[] = [];
  for (const change of hunk.changes) {
    if (change.type === 'delete') {
      removed.push(change);
    } else if (change.type === 'insert') {
      changes.push(...removed.splice(0, 1), change);
    } else {
      changes.push(...removed, change);
      removed = [];
    }
  }
  return { ...hunk, changes: [...changes, ...removed] };
}
