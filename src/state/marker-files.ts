import { statSync, utimesSync, writeFileSync } from 'node:fs';
import type { StateFolder } from './state-folder.js';

/**
 * Markers for the service: `use` (it was used), and `up`, `down` and `resume` (a person ran that command).
 * Markers from the service: `pulse` (its heartbeat), and `full-disk` (until when a full disk blocks work).
 */
export type MarkerName = 'use' | 'up' | 'down' | 'resume' | 'pulse' | 'full-disk';

/** A marker is only an empty file and its modification time, so that it can be written on a full disk. */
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
