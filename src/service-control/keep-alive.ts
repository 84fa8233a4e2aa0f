// A command that is starting a run holds the service, since until the run has its record nothing else shows the need.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { parseJson } from '../core/json.js';
import { identify, isAlive, processIdentitySchema } from '../process/terminate.js';
import type { StateFolder } from '../state/state-folder.js';

const FOLDER = 'holds';

/** `action` must look for the service itself: one that was already stopping has not seen the hold. */
export async function withKeepAlive<T>(state: StateFolder, action: () => Promise<T>): Promise<T> {
  const name = crypto.randomUUID();
  mkdirSync(state.file(FOLDER), { recursive: true });
  writeFileSync(state.file(FOLDER, name), JSON.stringify(identify(process.pid) ?? null));
  try {
    return await action();
  } finally {
    state.remove(FOLDER, name);
  }
}

/** A command that was killed holds nothing. */
export function isKeptAlive(state: StateFolder): boolean {
  const names = existsSync(state.file(FOLDER)) ? readdirSync(state.file(FOLDER)) : [];
  return names.some((name) => {
    const holder = parseJson(processIdentitySchema, state.read(FOLDER, name) ?? '');
    if (holder && !isAlive(holder)) state.remove(FOLDER, name);
    return holder !== undefined && isAlive(holder);
  });
}
