import * as z from 'zod';
import { parseJson } from '../core/json.js';
import { shortHash, type StateFolder } from './state-folder.js';
import { writeWhole } from './text-file.js';

const FILE = 'passed.json';
const MOST_KEPT = 500;

/** Which checks have lately passed on which commits. It saves a run from trying them first; landing never relies on it. */
export class PassedChecks {
  #keys: string[];

  constructor(private readonly state: StateFolder) {
    this.#keys = parseJson(z.array(z.string()), state.read(FILE) ?? '') ?? [];
  }

  includes(commit: string, checks: readonly string[]): boolean {
    return keysOf(commit, checks).every((key) => this.#keys.includes(key));
  }

  async note(commit: string, checks: readonly string[]): Promise<void> {
    this.#keys = [...this.#keys, ...keysOf(commit, checks)].slice(-MOST_KEPT);
    await writeWhole(this.state.file(FILE), JSON.stringify(this.#keys)).catch(() => undefined);
  }
}

function keysOf(commit: string, checks: readonly string[]): string[] {
  return checks.map((check) => shortHash(`${commit} ${check}`, 24));
}
