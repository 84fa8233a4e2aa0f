import * as z from 'zod';
import { parseJson } from '../core/json.js';
import { writeAtomically } from '../files/text-file.js';
import { shortHash, type StateFolder } from './state-folder.js';

/** What an activity has paid for so far. It is on disk, so the attempt after a crash need not pay again. */
export class TurnCache {
  constructor(
    private readonly state: StateFolder,
    private readonly run: string,
    private readonly activity: string,
  ) {}

  /** Only Swarm writes these, whole, so their shape is not checked. */
  get(name: string): unknown {
    return parseJson(z.unknown(), this.state.read(...this.#path(name)) ?? '');
  }

  /** A disk that is full must not cost the turn that is in hand. */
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
