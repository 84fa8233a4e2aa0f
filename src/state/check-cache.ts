import * as z from 'zod';
import { parseJson } from '../core/json.js';
import { writeAtomically } from '../files/text-file.js';
import { shortHash, type StateFolder } from './state-folder.js';

const FILE = 'checks.json';
const MAX_PASSES = 500;

const cacheSchema = z.object({
  passes: z.array(z.string()),
  outputs: z.array(z.string()),
  generated: z.array(z.string()).default([]),
});

interface CheckSettings {
  setup: readonly string[];
  checks: readonly string[];
}

interface CheckedCommit {
  commit: string;
  checks: readonly string[];
  /** The digest of the environment. */
  environment: string;
}

/** The check results of earlier runs. They let a run skip the baseline checks; the merge queue never relies on them. */
export class CheckCache {
  readonly #cache: z.infer<typeof cacheSchema>;

  constructor(private readonly state: StateFolder) {
    this.#cache = parseJson(cacheSchema, state.read(FILE) ?? '') ?? { passes: [], outputs: [], generated: [] };
  }

  /** The files and folders that the latest passing checks created, whether git ignores them or not. */
  get generated(): string[] {
    return this.#cache.generated;
  }

  /** The files and folders that the latest baseline checks created, and that git does not ignore. */
  get outputs(): string[] {
    return this.#cache.outputs;
  }

  havePassed(checked: CheckedCommit): boolean {
    return keysOfCommit(checked).every((key) => this.#cache.passes.includes(key));
  }

  /** Whether each of these checks has passed after this setup, on any commit. */
  haveEverPassed(settings: CheckSettings): boolean {
    return keysOfSettings(settings).every((key) => this.#cache.passes.includes(key));
  }

  recordPass(checked: CheckedCommit & CheckSettings, generated: string[]): Promise<void> {
    const keys = [...keysOfCommit(checked), ...keysOfSettings(checked)];
    const earlier = this.#cache.passes.filter((key) => !keys.includes(key));
    return this.#save({ generated, passes: [...earlier, ...keys].slice(-MAX_PASSES) });
  }

  recordOutputs(outputs: string[]): Promise<void> {
    return this.#save({ outputs });
  }

  async #save(change: Partial<z.infer<typeof cacheSchema>>): Promise<void> {
    await writeAtomically(this.state.file(FILE), JSON.stringify(Object.assign(this.#cache, change))).catch(
      () => undefined,
    );
  }
}

function keysOfCommit({ commit, checks, environment }: CheckedCommit): string[] {
  return checks.map((check) => shortHash(`${commit} ${environment} ${check}`, 24));
}

function keysOfSettings({ setup, checks }: CheckSettings): string[] {
  return checks.map((check) => shortHash(JSON.stringify([setup, check]), 24));
}
