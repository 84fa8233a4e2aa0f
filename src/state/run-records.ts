import { existsSync, readdirSync } from 'node:fs';
import * as z from 'zod';
import { NotFoundError, UserError } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import type { Transcript } from '../core/meeting/record.js';
import { deliveryRecordSchema, withDelivery, type DeliveryRecord } from '../core/run/delivery.js';
import { hasEnded, type RunState } from '../core/run/state.js';
import type { Settings } from '../core/settings/settings.js';
import { list } from '../core/text.js';
import { fileStamp, writeAtomically } from '../files/text-file.js';
import type { StateFolder } from './state-folder.js';

/**
 * Swarm writes these files atomically and nobody edits them, so only the fields that identify the format are checked.
 */
const runSchema = z.looseObject({
  version: z.literal(1),
  tasks: z.array(z.unknown()),
  context: z.looseObject({ run: z.string() }),
});
const settingsSchema = z.object({ version: z.literal(1), settings: z.looseObject({ agents: z.array(z.unknown()) }) });
const transcriptSchema = z.object({
  version: z.literal(1),
  transcript: z.looseObject({ rounds: z.array(z.unknown()) }),
});

/** The saved state of each run. The record of an ended run is authoritative, and outlives Temporal's history. */
export class RunRecords {
  #lastRead: { stamp: string; saved: RunState; current: RunState } | undefined;

  constructor(private readonly state: StateFolder) {}

  save(run: RunState): Promise<void> {
    return writeAtomically(this.state.file('runs', run.context.run, 'run.json'), JSON.stringify(run));
  }

  exists(run: string): boolean {
    return existsSync(this.state.file('runs', run, 'run.json'));
  }

  /** Returns the run, with what has become of its work since it ended. */
  read(run: string): Readonly<RunState> {
    return this.#readBoth(run).current;
  }

  /** Returns the run as its workflow saved it. */
  readAsSaved(run: string): Readonly<RunState> {
    return this.#readBoth(run).saved;
  }

  /** Git's history is the source of this record, so a damaged one is simply made again. */
  delivery(run: string): DeliveryRecord | undefined {
    return parseJson(deliveryRecordSchema, this.state.read('runs', run, 'delivery.json') ?? '') ?? undefined;
  }

  saveDelivery(run: string, delivery: DeliveryRecord): Promise<void> {
    return writeAtomically(this.state.file('runs', run, 'delivery.json'), JSON.stringify(delivery));
  }

  /** Whether this pass of the run has ended. */
  hasFinished(run: string, pass: number): boolean {
    if (!this.exists(run)) return false;
    const record = this.read(run);
    return record.context.pass > pass || (record.context.pass === pass && hasEnded(record));
  }

  /** Returns a value that changes whenever the record changes. */
  stampOf(run: string): string {
    return ['run.json', 'delivery.json'].map((name) => fileStamp(this.state.file('runs', run, name))).join();
  }

  /** Newest first. An unreadable record is reported and skipped, so that the other runs are still listed. */
  all(onUnreadable?: (problem: string) => void): RunState[] {
    const runs = this.ids().flatMap((run) => {
      try {
        return [this.read(run)];
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        onUnreadable?.(error.message);
        return [];
      }
    });
    return runs.sort((a, b) => b.submittedAt - a.submittedAt);
  }

  /** A run can be named by its id, by a prefix of the id, by the id's random suffix, or as `last`. */
  resolve(name: string): string {
    const ids = this.ids();
    if (ids.includes(name)) return name;
    const matches =
      name === 'last'
        ? this.all()
            .slice(0, 1)
            .map(({ context }) => context.run)
        : ids.filter((id) => name !== '' && (id.startsWith(name) || id.endsWith(`-${name}`)));
    const [only, ...others] = matches;
    if (only === undefined) {
      throw new NotFoundError(`There is no run "${name}" in this repository. \`swarm status\` lists the runs.`);
    }
    if (others.length > 0) throw new UserError(`"${name}" could be any of ${list(matches)}.`);
    return only;
  }

  /** A run keeps the settings that were confirmed for it, even if the settings file changes later. */
  saveSettings(run: string, settings: Settings): Promise<void> {
    return writeAtomically(
      this.state.file('runs', run, 'settings.json'),
      JSON.stringify({ version: 1, settings }),
      0o600,
    );
  }

  settings(run: string): Settings {
    // An earlier release saved no `keep`.
    return {
      keep: [],
      leases: null,
      verify: null,
      sandbox: null,
      merge: { regenerate: {} },
      ...this.#read(settingsSchema, run, 'settings.json').settings,
    } as unknown as Settings;
  }

  saveTranscript(run: string, meeting: string, transcript: Transcript): Promise<void> {
    const path = this.state.file('runs', run, 'meetings', `${meeting}.json`);
    return writeAtomically(path, JSON.stringify({ version: 1, transcript }));
  }

  /** Returns null until the meeting's minutes have been written. */
  transcript(run: string, meeting: string): Transcript | null {
    const name = `meetings/${meeting}.json`;
    if (!existsSync(this.state.file('runs', run, name))) return null;
    return this.#read(transcriptSchema, run, name).transcript as Transcript;
  }

  ids(): string[] {
    const folder = this.state.file('runs');
    return existsSync(folder) ? readdirSync(folder).filter((run) => this.exists(run)) : [];
  }

  /** A large run's record is megabytes and is read often, so it is parsed again only when it has been replaced. */
  #readBoth(run: string): { saved: RunState; current: RunState } {
    const stamp = this.stampOf(run);
    if (this.#lastRead?.stamp !== stamp) {
      const saved = this.#read(runSchema, run, 'run.json') as unknown as RunState;
      const delivery = hasEnded(saved) ? this.delivery(run) : undefined;
      const current = delivery?.pass === saved.context.pass ? withDelivery(saved, delivery) : saved;
      this.#lastRead = { stamp, saved, current };
    }
    return this.#lastRead;
  }

  #read<T>(schema: z.ZodType<T>, run: string, name: string): T {
    const record = parseJson(schema, this.state.read('runs', run, name) ?? '');
    if (record) return record;
    throw new UserError(
      `${this.state.file('runs', run, name)} is damaged, or was written by a newer Swarm. It has been left as it is. Upgrade Swarm, or move that run's folder away to forget it.`,
    );
  }
}
