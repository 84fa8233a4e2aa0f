import * as z from 'zod';
import { parseJson } from '../core/json.js';
import { writeAtomically } from '../files/text-file.js';
import { shortHash, type StateFolder } from './state-folder.js';

/** The results that an activity has already paid for. They are on disk, so a retry after a crash does not pay again. */
export class TurnCache {
  constructor(
    private readonly state: StateFolder,
    private readonly run: string,
    private readonly activity: string,
  ) {}

  /** Only Swarm writes these files, and it writes them atomically, so their shape is not checked. */
  get(name: string): unknown {
    return parseJson(z.unknown(), this.state.read(...this.#path(name)) ?? '');
  }

  /** Write errors are ignored, so that a full disk does not lose the result of the current turn. */
  async set(name: string, value: object): Promise<void> {
    await writeAtomically(this.state.file(...this.#path(name)), JSON.stringify(value)).catch(() => undefined);
  }

  static clear(state: StateFolder, run: string): void {
    state.remove('runs', run, 'turns');
  }

  #path(name: string): string[] {
    return ['runs', this.run, 'turns', shortHash(`${this.activity}\n${name}`, 32)];
  }
}
