import * as z from 'zod';
import { parseJson } from '../core/json.js';
import { writeAtomically } from '../files/text-file.js';
import { shortHash, type StateFolder } from './state-folder.js';

const FILE = 'checks.json';
const MOST_PASSES = 500;

const cacheSchema = z.object({ passes: z.array(z.string()), outputs: z.array(z.string()) });

/** What is known of the checks from earlier runs. It saves a run from trying them first; landing never relies on it. */
export class CheckCache {
  readonly #known: z.infer<typeof cacheSchema>;

  constructor(private readonly state: StateFolder) {
    this.#known = parseJson(cacheSchema, state.read(FILE) ?? '') ?? { passes: [], outputs: [] };
  }

  /** What they left behind when they were last tried before any change. */
  get outputs(): string[] {
    return this.#known.outputs;
  }

  havePassed(commit: string, checks: readonly string[]): boolean {
    return keysOf(commit, checks).every((key) => this.#known.passes.includes(key));
  }

  recordPass(commit: string, checks: readonly string[]): Promise<void> {
    return this.#save({ passes: [...this.#known.passes, ...keysOf(commit, checks)].slice(-MOST_PASSES) });
  }

  recordOutputs(outputs: string[]): Promise<void> {
    return this.#save({ outputs });
  }

  async #save(change: Partial<z.infer<typeof cacheSchema>>): Promise<void> {
    await writeAtomically(this.state.file(FILE), JSON.stringify(Object.assign(this.#known, change))).catch(
      () => undefined,
    );
  }
}

function keysOf(commit: string, checks: readonly string[]): string[] {
  return checks.map((check) => shortHash(`${commit} ${check}`, 24));
}
