// Keeps an idle service alive while a command starts a run. Until the run has a record, nothing else shows that need.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { parseJson } from '../core/json.js';
import { identify, isAlive, processIdentitySchema } from '../process/terminate.js';
import type { StateFolder } from '../state/state-folder.js';

const FOLDER = 'holds';

/** `action` must check that the service runs, because a service that was already stopping has not seen the file. */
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

/** The file of a command that was killed does not count, and is removed. */
export function isKeptAlive(state: StateFolder): boolean {
  const names = existsSync(state.file(FOLDER)) ? readdirSync(state.file(FOLDER)) : [];
  return names.some((name) => {
    const holder = parseJson(processIdentitySchema, state.read(FOLDER, name) ?? '');
    if (holder && !isAlive(holder)) state.remove(FOLDER, name);
    return holder !== undefined && isAlive(holder);
  });
}
