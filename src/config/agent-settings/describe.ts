// Says what in an agent's settings file needs confirmation. The text changes whenever that part of the file does.
import stripJsonComments from 'strip-json-comments';
import { shortHash } from '../../state/state-folder.js';
import type { SettingsFile } from './read.js';

const MAX_SHOWN_CHARACTERS = 2000;
/** OpenCode replaces these with a variable or a file, and so could put a key into any address. */
const SUBSTITUTION = /\{(env|file):/;

/** Null if nothing in the file runs code. Values are shown as JSON, so that no escape code can hide a part. */
export function describeFile({ path, place, content, isOutside }: SettingsFile, isUntracked = false): string | null {
  // A checkout may have other line endings than the commit.
  const bytes = Buffer.from(content.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
  const text = bytes.toString();
  if (text.trim() === '' || place.text?.test(text) === false) return null;

  const harmless = place.harmless && [...place.harmless, ...(isUntracked ? (place.harmlessIfUntracked ?? []) : [])];
  const json = harmless && jsonWithout(text, harmless);
  if (json === '{}') return null;
  const shown = json ?? JSON.stringify(text);
  const isHidden = [place.isSecret, isOutside, shown.length > MAX_SHOWN_CHARACTERS, text.includes('\uFFFD')];
  return isHidden.includes(true)
    ? `agents load ${JSON.stringify(path)} (SHA-256 ${shortHash(json ?? bytes, 32)})`
    : `agents load ${JSON.stringify(path)}: ${shown}`;
}

/** Undefined unless `text` is a JSON object. A CLI may still understand such a file, so all of it counts. */
function jsonWithout(text: string, keys: readonly (string | string[])[]): string | undefined {
  try {
    const value: unknown = JSON.parse(stripJsonComments(text, { trailingCommas: true }));
    if (!isObject(value)) return undefined;
    for (const key of keys) removeKey(value, [key].flat());
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}

function removeKey(object: Record<string, unknown>, [key = '', ...nested]: readonly string[]): void {
  const value = object[key];
  if (value === undefined) return;
  if (nested.length > 0 && isObject(value)) removeKey(value, nested);
  const isRemoved = nested.length > 0 ? JSON.stringify(value) === '{}' : !SUBSTITUTION.test(JSON.stringify(value));
  if (isRemoved) Reflect.deleteProperty(object, key);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
