import { join } from 'node:path';
import type { Project } from '../client/project.js';
import { whyRequestsMustWait } from '../client/query/overview.js';
import { openInboxIfEmpty } from '../client/setup/consent.js';
import { currentSettings } from '../config/settings-files.js';
import { UserError } from '../core/errors.js';
import { workflowId } from '../core/ids.js';
import type { NewEvent } from '../core/run/events.js';
import { hasEnded } from '../core/run/state.js';
import { PRIORITIES, priorityOf, rankOf } from '../core/scheduling/priority.js';
import { nonEmptyText } from '../core/validation/fields.js';
import type { StatusSource } from '../core/views/live-view.js';
import { fileStamp } from '../files/text-file.js';
import { HUMANS_FILE, requestSchema } from '../inbox/format.js';
import { hasSettled, Ledger, type LedgerEntry } from '../inbox/ledger.js';
import { isNew, readHumans, type Entry, type HumansFile } from '../inbox/read.js';
import { writeBack, type Fields } from '../inbox/write-back.js';
import { Secrets } from '../models/secrets.js';
import { takeComment, takeRequest } from './inbox-entries.js';

/** Runs end, and people confirm settings, without the file changing. */
const LOOK_EVERY_MS = 300;
/** Whoever has just saved may be about to save again. */
const QUIET_MS = 100;

/** Takes each new entry of humans.json once, and writes back what has come of it. */
export class InboxPoller {
  #ledger: Ledger | null = null;
  #file: { stamp: string; seenAt: number; humans: HumansFile } | undefined;
  /** Why entries were refused, by all that they say. */
  readonly #refusals = new Map<string, string>();
  /** Of the records of their runs, as last seen. */
  readonly #stamps = new WeakMap<LedgerEntry, string>();
  #obstacle: string | null = null;
  /** When there was last nothing to write back. */
  #settled = '';
  #lookedAt = 0;

  constructor(
    private readonly project: Project,
    private readonly statuses: StatusSource,
    private readonly addEvent: (event: NewEvent) => void,
  ) {}

  async poll(): Promise<void> {
    const before = this.#file;
    const { seenAt, humans } = await this.#read();
    if (this.#file === before && performance.now() - this.#lookedAt < LOOK_EVERY_MS) return;
    this.#lookedAt = performance.now();
    if (!this.#ledger) await openInboxIfEmpty(this.project);
    const ledger = (this.#ledger ??= Ledger.read(this.project.state));
    if (!ledger) return;

    const fresh = humans.entries.filter((entry) => this.#isToBeTaken(entry, humans, ledger));
    this.#obstacle = fresh.some(({ kind }) => kind === 'request') ? await whyRequestsMustWait(this.project) : null;
    // One at a time, so that an urgent entry that is saved meanwhile goes before the rest.
    const [next] = fresh
      .filter(({ kind }) => kind === 'comment' || !this.#obstacle)
      .sort((a, b) => turnOf(a, fresh) - turnOf(b, fresh));
    if (next) {
      await this.#take(next, ledger);
      this.#lookedAt = 0;
    }
    if (performance.now() - seenAt >= QUIET_MS) await this.writeStatuses();
  }

  async writeStatuses(): Promise<void> {
    const [ledger, { humans, stamp }] = [this.#ledger, await this.#read()];
    if (!ledger) return;
    await this.#followUp(ledger, humans);
    if (humans.source?.document.root) ledger.forgetDeleted(humans.entries);
    await ledger.save();
    // Comparing every entry takes long in a file that has gathered many.
    const situation = JSON.stringify([stamp, this.#obstacle, [...this.#refusals.keys()], ledger.taken]);
    if (situation === this.#settled) return;

    const changes = new Map<Entry, Fields>();
    for (const entry of humans.entries) {
      const wanted = this.#fieldsOf(entry, humans, ledger);
      const different = Object.entries(wanted).filter(([key, value]) => (entry.fields[key] ?? null) !== value);
      if (different.length > 0) changes.set(entry, Object.fromEntries(different));
    }
    if (changes.size === 0) {
      this.#settled = situation;
      return;
    }
    if (!(await writeBack(this.project.repository.root, humans, changes))) return;
    // Set to pending again, an entry is judged again: what was wrong may have been outside it.
    for (const entry of changes.keys()) this.#refusals.delete(wordsOf(entry));
  }

  async #read(): Promise<{ stamp: string; seenAt: number; humans: HumansFile }> {
    const { root } = this.project.repository;
    const stamp = fileStamp(join(root, HUMANS_FILE));
    if (stamp !== this.#file?.stamp) this.#file = { stamp, seenAt: performance.now(), humans: await readHumans(root) };
    return this.#file;
  }

  /** An id that has ended may be used again for other words. While it is live, they are an edit that came too late. */
  #isToBeTaken(entry: Entry, humans: HumansFile, ledger: Ledger): boolean {
    if (!isNew(entry) || this.#refusals.has(wordsOf(entry))) return false;
    const taken = ledger.find(entry);
    if (!taken || taken.status === 'sending' || !ownsId(entry, humans, ledger)) return true;
    return hasSettled(taken) && taken.fingerprint !== entry.fingerprint;
  }

  async #take(entry: Entry, ledger: Ledger): Promise<void> {
    const { kind, id: subject } = entry;
    const isOwner = ownsId(entry, this.#file?.humans ?? { entries: [] }, ledger);
    try {
      if (!isOwner) throw new UserError(`id: another ${kind} has the id "${subject}"`);
      const { sentAs } = await (kind === 'request' ? takeRequest : takeComment)(this.project, ledger, entry);
      const text = nonEmptyText.safeParse(entry.fields.title ?? entry.fields.content).data ?? '';
      const { redact } = new Secrets(await currentSettings(this.project.state));
      this.addEvent({ type: `${kind}_accepted`, run: kind === 'request' ? sentAs : null, subject, text: redact(text) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (isOwner) ledger.forget(entry);
      this.#refusals.set(wordsOf(entry), error.message);
      this.addEvent({ type: `${kind}_rejected`, run: null, subject, text: error.message });
    }
    await ledger.save();
  }

  /** Finds what has come of the entries that were taken. A run that has failed can be retried, so it is looked at again. */
  async #followUp(ledger: Ledger, { entries }: HumansFile): Promise<void> {
    const { state, records } = this.project;
    const isOpen = (taken: LedgerEntry) =>
      taken.status === 'accepted' || (taken.status === 'failed' && entries.some(({ id }) => id === taken.id));
    for (const taken of ledger.taken.filter(isOpen)) {
      if (taken.kind === 'request') {
        const stamp = records.stampOf(taken.sentAs);
        if (this.#stamps.get(taken) === stamp || !records.exists(taken.sentAs)) continue;
        this.#stamps.set(taken, stamp);
        const run = records.read(taken.sentAs);
        taken.status = hasEnded(run) ? (run.status === 'completed' ? 'done' : 'failed') : 'accepted';
        taken.reason = taken.status === 'failed' ? (run.error ?? 'its run was cancelled') : null;
      } else {
        const project = await this.statuses.status('project', workflowId.project(state.project));
        const settled = project?.meetings.settled.find(({ comment }) => comment === taken.sentAs);
        if (!settled) continue;
        const reason = settled.heard ? null : `${settled.meeting} ended without taking it up`;
        Object.assign(taken, { status: settled.heard ? 'done' : 'failed', reason, minutes: settled.minutes });
      }
    }
  }

  #fieldsOf(entry: Entry, humans: HumansFile, ledger: Ledger): Fields {
    const refusal = this.#refusals.get(wordsOf(entry));
    if (refusal !== undefined && isNew(entry)) return { status: 'rejected', status_reason: refusal };
    if (this.#isToBeTaken(entry, humans, ledger)) {
      return entry.kind === 'request' && this.#obstacle ? { status_reason: `waiting for ${this.#obstacle}` } : {};
    }
    const taken = ledger.find(entry);
    if (!taken || taken.status === 'sending' || entry.status === 'rejected' || !ownsId(entry, humans, ledger)) {
      return {};
    }
    const wasEdited = taken.fingerprint !== entry.fingerprint && !hasSettled(taken);
    return {
      ...(!entry.hasId && { id: entry.id }),
      status: taken.status,
      ...(entry.kind === 'request' ? { run: taken.sentAs } : { minutes: taken.minutes }),
      status_reason: wasEdited ? 'it was changed after it had been taken, and the earlier words count' : taken.reason,
    };
  }
}

/** Of entries with one id, it belongs to the one that was taken, or else to the first that is not refused. */
function ownsId(entry: Entry, { entries }: Pick<HumansFile, 'entries'>, ledger: Ledger): boolean {
  const namesakes = entries.filter(
    ({ kind, id, status }) => kind === entry.kind && id === entry.id && status !== 'rejected',
  );
  if (namesakes.length < 2) return true;
  const taken = namesakes.filter(({ fingerprint }) => fingerprint === ledger.find(entry)?.fingerprint);
  return entry === (taken.find((each) => !isNew(each)) ?? taken[0] ?? namesakes[0]);
}

/** With its place, since two entries can be alike. */
function wordsOf({ fields, node }: Entry): string {
  return JSON.stringify([node.parent?.children?.indexOf(node), fields]);
}

/** Urgent requests, then comments, since the other requests' meetings should hear them, then those by priority. */
function turnOf({ kind, fields }: Entry, fresh: readonly Entry[]): number {
  if (kind === 'comment') {
    return fresh.some((other) => other.kind === 'request' && other.id === fields.meeting_id) ? PRIORITIES.length : 0.5;
  }
  const { priority = null, urgent = false } = requestSchema.safeParse(fields).data ?? {};
  return rankOf(priorityOf(priority, urgent));
}
