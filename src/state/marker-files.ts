import { statSync, utimesSync, writeFileSync } from 'node:fs';
import type { StateFolder } from './state-folder.js';

/**
 * Marks left for the service: it is in `use`, or a person wants it kept `up`, has taken it `down` or said `resume`.
 * And by it: its `pulse`, and until when a `full-disk` holds work up.
 */
export type Mark = 'use' | 'up' | 'down' | 'resume' | 'pulse' | 'full-disk';

/** An empty file and its time, so that it works on a full disk. */
export function mark(state: StateFolder, name: Mark, at = Date.now()): void {
  const path = state.file(`${name}.mark`);
  writeFileSync(path, '');
  utimesSync(path, at / 1000, at / 1000);
}

export function unmark(state: StateFolder, name: Mark): void {
  state.remove(`${name}.mark`);
}

export function markedAt(state: StateFolder, name: Mark): number | undefined {
  return statSync(state.file(`${name}.mark`), { throwIfNoEntry: false })?.mtimeMs;
}
