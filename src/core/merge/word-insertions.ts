// Finds the words that were inserted into one line.
const MAX_TABLE_CELLS = 4_000_000;
const IMPOSSIBLE = 0xffff;

export interface Insertion {
  /** The offset in the old text. */
  at: number;
  text: string;
}

/**
 * A diff counts inserted words, and so it may find `,` and `b ` where the agent wrote `, b`. This finds the smallest
 * number of separate insertions instead, as late as possible. `old` must be a subsequence of `changed`. Returns null
 * for a line that is too long.
 */
export function fewestInsertions(old: readonly string[], changed: readonly string[]): Insertion[] | null {
  let [start, end] = [0, old.length];
  const added = changed.length - old.length;
  while (start < end && old[start] === changed[start]) start++;
  while (start < end && old[end - 1] === changed[end - 1 + added]) end--;
  if ((end - start + 1) * (added + 2) > MAX_TABLE_CELLS) return null;

  const cost = costTable(old.slice(start, end), changed.slice(start, end + added));
  const insertions: Insertion[] = [];
  let at = old.slice(0, start).join('').length;
  for (let kept = 0, inserted = 0, isInserting = false; inserted < added;) {
    const token = changed[start + kept + inserted] ?? '';
    const last = insertions.at(-1);
    if (cost.ifKept(kept, inserted) <= cost.ifInserted(kept, inserted) + (isInserting ? 0 : 1)) {
      [kept, at, isInserting] = [kept + 1, at + token.length, false];
      continue;
    }
    if (isInserting && last) last.text += token;
    else insertions.push({ at, text: token });
    [inserted, isInserting] = [inserted + 1, true];
  }
  return insertions;
}

type Cost = (kept: number, inserted: number) => number;

/** How many more insertions must start, after so many kept and inserted tokens, if the next one is kept or inserted. */
function costTable(old: readonly string[], changed: readonly string[]): { ifKept: Cost; ifInserted: Cost } {
  const added = changed.length - old.length;
  const cell = (kept: number, inserted: number) => kept * (added + 2) + inserted;
  const newTable = () => new Uint16Array(cell(old.length + 1, 0)).fill(IMPOSSIBLE);
  const [keeping, inserting] = [newTable(), newTable()];
  const ifKept: Cost = (kept, inserted) => keeping[cell(kept, inserted)] ?? IMPOSSIBLE;
  const ifInserted: Cost = (kept, inserted) => inserting[cell(kept, inserted)] ?? IMPOSSIBLE;

  keeping[cell(old.length, added)] = 0;
  for (let kept = old.length; kept >= 0; kept--) {
    for (let inserted = added; inserted >= 0; inserted--) {
      if (kept < old.length && old[kept] === changed[kept + inserted]) {
        keeping[cell(kept, inserted)] = Math.min(ifKept(kept + 1, inserted), ifInserted(kept + 1, inserted) + 1);
      }
      inserting[cell(kept, inserted)] = Math.min(ifKept(kept, inserted + 1), ifInserted(kept, inserted + 1));
    }
  }
  return { ifKept, ifInserted };
}
