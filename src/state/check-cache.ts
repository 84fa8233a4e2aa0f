import * as z from 'zod';
import { parseJson } from '../core/json.js';
import { writeWhole } from '../files/text-file.js';
import { shortHash, type StateFolder } from './state-folder.js';

const FILE = 'checks.json';
const MOST_PASSES = 500;

const memorySchema = z.object({ passes: z.array(z.string()), outputs: z.array(z.string()) });

/** What is known of the checks from earlier runs. It saves a run from trying them first; landing never relies on it. */
export class CheckMemory {
  readonly #known: z.infer<typeof memorySchema>;

  constructor(private readonly state: StateFolder) {
    this.#known = parseJson(memorySchema, state.read(FILE) ?? '') ?? { passes: [], outputs: [] };
  }

  /** What they left behind when they were last tried before any change. */
  get outputs(): string[] {
    return this.#known.outputs;
  }

  havePassed(commit: string, checks: readonly string[]): boolean {
    return keysOf(commit, checks).every((key) => this.#known.passes.includes(key));
  }

  notePass(commit: string, checks: readonly string[]): Promise<void> {
    return this.#note({ passes: [...this.#known.passes, ...keysOf(commit, checks)].slice(-MOST_PASSES) });
  }

  noteOutputs(outputs: string[]): Promise<void> {
    return this.#note({ outputs });
  }

  async #note(change: Partial<z.infer<typeof memorySchema>>): Promise<void> {
    await writeWhole(this.state.file(FILE), JSON.stringify(Object.assign(this.#known, change))).catch(() => undefined);
  }
}

function keysOf(commit: string, checks: readonly string[]): string[] {
  return checks.map((check) => shortHash(`${commit} ${check}`, 24));
}
