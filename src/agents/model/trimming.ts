// Shortens a transcript until it fits a model's context window.
import { RESULT_DROPPED } from '../../prompts/tool-loop.js';
import { isPrompt, type Entry } from './entries.js';

/**
 * Results are dropped in batches of this share of the room. Each change to the start of a conversation costs the
 * vendor's cache and the model's signed reasoning, so the start must not change at every step.
 */
const BATCH_SHARE = 0.25;

/** Drops earlier turns first, then old results, then old steps. Keeps the prompt, its messages and the last step. */
export function trimmed(all: readonly Entry[], maxCharacters: number): Entry[] {
  if (sizeOf(all) <= maxCharacters) return [...all];
  const entries = all.slice(all.findLastIndex(isPrompt));
  let size = sizeOf(entries);
  const batch = Math.max(1, maxCharacters * BATCH_SHARE);
  const target = size - Math.ceil((size - maxCharacters) / batch) * batch;
  for (const [index, entry] of entries.slice(0, -1).entries()) {
    if (size <= target) break;
    if (entry.role === 'user') continue;
    const shorter = { ...entry, calls: entry.calls.map((call) => ({ ...call, result: RESULT_DROPPED })) };
    entries[index] = shorter;
    size -= sizeOf([entry]) - sizeOf([shorter]);
  }
  for (const entry of entries.slice(1, -1)) {
    if (size <= maxCharacters) break;
    if (entry.role === 'user' && entry.isKept) continue;
    entries.splice(entries.indexOf(entry), 1);
    size -= sizeOf([entry]);
  }
  return entries;
}

/** In characters. A reply that is also stored in its protocol's own form is counted once. */
export function sizeOf(entries: readonly Entry[]): number {
  const sent = entries.map((entry) => {
    if (entry.role === 'user' || typeof entry.native !== 'object') return entry;
    const { native, ...plain } = entry;
    const signed = [native, entry.calls.map(({ result }) => result)];
    return JSON.stringify(signed).length > JSON.stringify(plain).length ? signed : plain;
  });
  return JSON.stringify(sent).length;
}
