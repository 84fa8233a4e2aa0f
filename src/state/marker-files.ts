import { statSync, utimesSync, writeFileSync } from 'node:fs';
import type { StateFolder } from './state-folder.js';

/**
 * Marks left for the service: it is in `use`, or a person wants it kept `up`, has taken it `down` or said `resume`.
 * And by it: its `pulse`, and until when a `full-disk` holds work up.
 */
export type MarkerName = 'use' | 'up' | 'down' | 'resume' | 'pulse' | 'full-disk';

/** An empty file and its time, so that it works on a full disk. */
export function touchMarker(state: StateFolder, name: MarkerName, at = Date.now()): void {
  const path = state.file(`${name}.mark`);
  writeFileSync(path, '');
  utimesSync(path, at / 1000, at / 1000);
}

export function removeMarker(state: StateFolder, name: MarkerName): void {
  state.remove(`${name}.mark`);
}

export function markerTime(state: StateFolder, name: MarkerName): number | undefined {
  return statSync(state.file(`${name}.mark`), { throwIfNoEntry: false })?.mtimeMs;
}
