// What a person has confirmed of the agents' settings, and what has kept a run's turns from starting.
import { mkdirSync } from 'node:fs';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { unique } from '../../core/text.js';
import { shortHash, type StateFolder } from '../../state/state-folder.js';

const CONFIRMED = 'trusted-agent-settings.json';
const REFUSED = 'refused-agent-settings.json';
const listSchema = z.object({ version: z.literal(1), items: z.array(z.string()) });

const digestOf = (item: string) => shortHash(item, 64);

export function withoutConfirmed(state: StateFolder, items: readonly string[]): string[] {
  const confirmed = readList(state, CONFIRMED);
  return unique(items).filter((item) => !confirmed.includes(digestOf(item)));
}

/** Earlier confirmations stay, because runs on other commits and branches still have those versions. */
export function confirmAgentSettings(state: StateFolder, items: readonly string[]): void {
  if (items.length > 0 || !hasCheckedAgentSettings(state)) addToList(state, [], CONFIRMED, items.map(digestOf));
}

/** False until this version of Swarm has started something. Only a run of an older version can be in progress then. */
export function hasCheckedAgentSettings(state: StateFolder): boolean {
  return state.read(CONFIRMED) !== null;
}

/** These items may be on no branch, such as in a task's unlanded work, so they are kept to be shown later. */
export function recordRefused(state: StateFolder, run: string, items: readonly string[]): void {
  addToList(state, ['runs', run], REFUSED, items);
}

export function refusedIn(state: StateFolder, run: string): string[] {
  return readList(state, 'runs', run, REFUSED);
}

export function forgetRefused(state: StateFolder, run: string): void {
  state.remove('runs', run, REFUSED);
}

function readList(state: StateFolder, ...names: string[]): string[] {
  return parseJson(listSchema, state.read(...names) ?? '')?.items ?? [];
}

/** This is synchronous, so that parallel turns lose none of each other's items. */
function addToList(state: StateFolder, folder: string[], name: string, added: readonly string[]): void {
  const items = unique([...readList(state, ...folder, name), ...added]);
  mkdirSync(state.file(...folder), { recursive: true });
  writeFileAtomic.sync(state.file(...folder, name), JSON.stringify({ version: 1, items }));
}
