// Records which entries of humans.json Swarm has accepted. The file itself is not reliable for this, because an editor
// may overwrite it with an older version.
import { existsSync } from 'node:fs';
import * as z from 'zod';
import { UserError } from '../core/errors.js';
import { idsOf } from '../core/ids.js';
import { parseJson } from '../core/json.js';
import { writeAtomically } from '../files/text-file.js';
import type { StateFolder } from '../state/state-folder.js';
import { hasGeneratedId, type Entry } from './read.js';

const FILE = 'inbox.json';
const MAX_ENDED_ENTRIES = 5000;

const ledgerEntrySchema = z.object({
  kind: z.enum(['request', 'comment']),
  id: z.string(),
  fingerprint: z.string(),
  /**
   * The id of the entry's run or comment. It is saved before sending, so that after a crash Swarm can check whether the
   * entry was sent.
   */
  sentAs: z.string(),
  status: z.enum(['sending', 'accepted', 'done', 'failed']),
  reason: z.string().nullable(),
  minutes: z.string().nullable(),
  /** The run that has got this comment. It is kept until the run ends, and shows whether an agent saw the comment. */
  toRun: z.string().optional(),
});
export type LedgerEntry = z.infer<typeof ledgerEntrySchema>;

const ledgerSchema = z.object({ version: z.literal(1), taken: z.array(ledgerEntrySchema) });

export class Ledger {
  #saved = '';

  private constructor(
    private readonly state: StateFolder,
    /** The accepted entries. */
    public entries: LedgerEntry[],
  ) {}

  /** Returns null until a person has seen the entries that were pending when Swarm first ran in this clone. */
  static read(state: StateFolder): Ledger | null {
    const text = state.read(FILE);
    if (text === null) return null;
    const saved = parseJson(ledgerSchema, text);
    if (saved) return new Ledger(state, saved.taken);
    throw new UserError(
      `${state.file(FILE)} is damaged, or was written by a newer Swarm. Move it away, and run \`swarm up\`.`,
    );
  }

  static isOpen(state: StateFolder): boolean {
    return existsSync(state.file(FILE));
  }

  static async open(state: StateFolder): Promise<void> {
    if (!Ledger.isOpen(state)) await new Ledger(state, []).save();
  }

  find({ kind, id }: Pick<Entry, 'kind' | 'id'>): LedgerEntry | undefined {
    return this.entries.find((each) => each.kind === kind && each.id === id);
  }

  async add({ kind, id, fingerprint }: Entry, sentAs: string): Promise<LedgerEntry> {
    const entry: LedgerEntry = { kind, id, fingerprint, sentAs, status: 'sending', reason: null, minutes: null };
    this.forget(entry);
    this.entries.push(entry);
    await this.save();
    return entry;
  }

  forget(entry: Pick<Entry, 'kind' | 'id'>): void {
    const known = this.find(entry);
    this.entries = this.entries.filter((each) => each !== known);
  }

  /** After an entry without its own id has ended and been deleted, the same text counts as a new entry. */
  forgetDeleted(entries: readonly Entry[]): void {
    const present = new Set(idsOf(entries));
    const gone = this.entries.filter((entry) => hasSettled(entry) && !present.has(entry.id));
    const forgotten = new Set([...gone.filter(hasGeneratedId), ...gone.slice(0, -MAX_ENDED_ENTRIES)]);
    this.entries = this.entries.filter((entry) => !forgotten.has(entry));
  }

  async save(): Promise<void> {
    const text = JSON.stringify({ version: 1, taken: this.entries });
    if (text !== this.#saved) await writeAtomically(this.state.file(FILE), text);
    this.#saved = text;
  }
}

export function hasSettled({ status }: LedgerEntry): boolean {
  return status === 'done' || status === 'failed';
}
