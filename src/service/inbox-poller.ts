import { join } from 'node:path';
import type { Project } from '../client/project.js';
import { whyRequestsMustWait } from '../client/query/overview.js';
import { openInboxIfEmpty } from '../client/setup/consent.js';
import { currentSettings } from '../config/settings-files.js';
import { UserError } from '../core/errors.js';
import { workflowId } from '../core/ids.js';
import { viewOfComments } from '../core/run/comments.js';
import type { NewEvent } from '../core/run/events.js';
import { hasEnded, type RunState } from '../core/run/state.js';
import { PRIORITIES, priorityOf, rankOf } from '../core/scheduling/priority.js';
import { nonEmptyText } from '../core/validation/fields.js';
import type { StatusSource } from '../core/views/live-view.js';
import { READ_AS_GBK } from '../files/encodings.js';
import { fileStamp } from '../files/text-file.js';
import { HUMANS_FILE, requestSchema } from '../inbox/format.js';
import { hasSettled, Ledger, type LedgerEntry } from '../inbox/ledger.js';
import { isNew, readHumans, type Entry, type HumansFile } from '../inbox/read.js';
import { writeBack, type Fields } from '../inbox/write-back.js';
import { Secrets } from '../models/secrets.js';
import { acceptComment, acceptRequest } from './inbox-entries.js';

/** Runs end and people confirm settings without a change to the file, so the entries are also checked this often. */
const POLL_INTERVAL_MS = 300;
/** A person who has just saved may be about to save again, so statuses are written only after this delay. */
const QUIET_MS = 100;

/** Accepts each new entry of humans.json once, and writes its status back to the file. */
export class InboxPoller {
  #ledger: Ledger | null = null;
  #file: { stamp: string; seenAt: number; humans: HumansFile } | undefined;
  /** Why entries were rejected, by their `contentKey`. */
  readonly #rejections = new Map<string, string>();
  /** For each accepted request, the file stamp that its run's record had when it was last read. */
  readonly #stamps = new WeakMap<LedgerEntry, string>();
  #waitReason: string | null = null;
  /** The state at the last time when there was nothing to write back. */
  #lastSettledState = '';
  #polledAt = 0;

  constructor(
    private readonly project: Project,
    private readonly statuses: StatusSource,
    private readonly addEvent: (event: NewEvent) => void,
  ) {}

  async poll(): Promise<void> {
    const before = this.#file;
    const { seenAt, humans } = await this.#read();
    if (this.#file === before && performance.now() - this.#polledAt < POLL_INTERVAL_MS) return;
    this.#polledAt = performance.now();
    if (!this.#ledger) await openInboxIfEmpty(this.project);
    const ledger = (this.#ledger ??= Ledger.read(this.project.state));
    if (!ledger) return;

    const fresh = humans.entries.filter((entry) => this.#shouldAccept(entry, humans, ledger));
    this.#waitReason = fresh.some(({ kind }) => kind === 'request') ? await whyRequestsMustWait(this.project) : null;
    // One at a time, so that an urgent entry that is saved meanwhile goes before the rest.
    const [next] = fresh
      .filter(({ kind }) => kind === 'comment' || !this.#waitReason)
      .sort((a, b) => queuePosition(a, fresh) - queuePosition(b, fresh));
    if (next) {
      await this.#accept(next, ledger);
      this.#polledAt = 0;
    }
    if (performance.now() - seenAt >= QUIET_MS) await this.writeStatuses();
  }

  async writeStatuses(): Promise<void> {
    const [ledger, { humans, stamp }] = [this.#ledger, await this.#read()];
    if (!ledger) return;
    await this.#updateLedger(ledger, humans);
    if (humans.source?.document.root) ledger.forgetDeleted(humans.entries);
    await ledger.save();
    // Comparing every entry takes long in a file with many entries.
    const situation = JSON.stringify([stamp, this.#waitReason, [...this.#rejections.keys()], ledger.entries]);
    if (situation === this.#lastSettledState) return;

    const changes = new Map<Entry, Fields>();
    for (const entry of humans.entries) {
      const wanted = this.#fieldsOf(entry, humans, ledger);
      const different = Object.entries(wanted).filter(([key, value]) => (entry.fields[key] ?? null) !== value);
      if (different.length > 0) changes.set(entry, Object.fromEntries(different));
    }
    if (changes.size === 0) {
      this.#lastSettledState = situation;
      return;
    }
    if (!(await writeBack(this.project.repository.root, humans, changes))) return;
    // An entry that is set to pending again is validated again, because the problem may have been elsewhere.
    for (const entry of changes.keys()) this.#rejections.delete(contentKey(entry));
  }

  async #read(): Promise<{ stamp: string; seenAt: number; humans: HumansFile }> {
    const { root } = this.project.repository;
    const stamp = fileStamp(join(root, HUMANS_FILE));
    if (stamp !== this.#file?.stamp) this.#file = { stamp, seenAt: performance.now(), humans: await readHumans(root) };
    return this.#file;
  }

  /** The id of a finished entry may be reused with new content. New content in a live entry is a late edit. */
  #shouldAccept(entry: Entry, humans: HumansFile, ledger: Ledger): boolean {
    if (!isNew(entry) || this.#rejections.has(contentKey(entry))) return false;
    const recorded = ledger.find(entry);
    if (!recorded || recorded.status === 'sending' || !ownsId(entry, humans, ledger)) return true;
    return hasSettled(recorded) && recorded.fingerprint !== entry.fingerprint;
  }

  async #accept(entry: Entry, ledger: Ledger): Promise<void> {
    const { kind, id: subject } = entry;
    const isOwner = ownsId(entry, this.#file?.humans ?? { entries: [] }, ledger);
    try {
      if (!isOwner) throw new UserError(`id: another ${kind} has the id "${subject}"`);
      const { sentAs } = await (kind === 'request' ? acceptRequest : acceptComment)(this.project, ledger, entry);
      const text = nonEmptyText.safeParse(entry.fields.title ?? entry.fields.content).data ?? '';
      const { redact } = new Secrets(await currentSettings(this.project.state));
      this.addEvent({ type: `${kind}_accepted`, run: kind === 'request' ? sentAs : null, subject, text: redact(text) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (isOwner) ledger.forget(entry);
      this.#rejections.set(contentKey(entry), error.message);
      this.addEvent({ type: `${kind}_rejected`, run: null, subject, text: error.message });
    }
    await ledger.save();
  }

  /** Updates the status of the accepted entries. A failed run can be retried, so its entry is checked again. */
  async #updateLedger(ledger: Ledger, { entries }: HumansFile): Promise<void> {
    const { state, records } = this.project;
    const isOpen = (recorded: LedgerEntry) =>
      recorded.status === 'accepted' ||
      recorded.toRun !== undefined ||
      (recorded.status === 'failed' && entries.some(({ id }) => id === recorded.id));
    for (const recorded of ledger.entries.filter(isOpen)) {
      const run = recorded.kind === 'request' ? recorded.sentAs : recorded.toRun;
      if (run !== undefined) {
        const stamp = records.stampOf(run);
        if (this.#stamps.get(recorded) === stamp || !records.exists(run)) continue;
        this.#stamps.set(recorded, stamp);
        Object.assign(recorded, outcomeIn(records.read(run), recorded));
      } else {
        const project = await this.statuses.status('project', workflowId.project(state.project));
        const settled = project?.meetings.settled.find(({ comment }) => comment === recorded.sentAs);
        if (!settled) continue;
        const reason = settled.heard ? null : `${settled.meeting} ended without discussing it`;
        Object.assign(recorded, { status: settled.heard ? 'done' : 'failed', reason, minutes: settled.minutes });
      }
    }
  }

  #fieldsOf(entry: Entry, humans: HumansFile, ledger: Ledger): Fields {
    const rejection = this.#rejections.get(contentKey(entry));
    if (rejection !== undefined && isNew(entry)) return { status: 'rejected', status_reason: rejection };
    if (this.#shouldAccept(entry, humans, ledger)) {
      return entry.kind === 'request' && this.#waitReason ? { status_reason: `waiting for ${this.#waitReason}` } : {};
    }
    const recorded = ledger.find(entry);
    if (!recorded || recorded.status === 'sending' || entry.status === 'rejected' || !ownsId(entry, humans, ledger)) {
      return {};
    }
    const wasEdited = recorded.fingerprint !== entry.fingerprint && !hasSettled(recorded);
    // No command reads this entry, so the file is the only place where the person can be told.
    const isGuessed = humans.source?.saved.encoding === 'gb18030' && !hasSettled(recorded);
    const reason = recorded.reason ?? (isGuessed ? `this file ${READ_AS_GBK}` : null);
    return {
      ...(!entry.hasId && { id: entry.id }),
      status: recorded.status,
      ...(entry.kind === 'request' ? { run: recorded.sentAs } : { minutes: recorded.minutes }),
      status_reason: wasEdited ? 'it was edited after it was accepted; the original text is used' : reason,
    };
  }
}

function outcomeIn(run: RunState, { kind, sentAs }: LedgerEntry): Partial<LedgerEntry> {
  if (!hasEnded(run)) return kind === 'request' ? { status: 'accepted', reason: null } : {};
  if (kind === 'request') {
    const isDone = run.status === 'completed';
    return isDone
      ? { status: 'done', reason: null }
      : { status: 'failed', reason: run.error ?? 'its run was cancelled' };
  }
  const isUnheard = viewOfComments(run).some(({ id, status }) => id === sentAs && status === 'unheard');
  const reason = `its run ended before an agent saw it; to have it acted on, add a request with "follows": "${run.context.run}"`;
  return { toRun: undefined, ...(isUnheard && { status: 'failed', reason }) };
}

/** If entries share an id, it belongs to the one that was accepted, or else to the first that was not rejected. */
function ownsId(entry: Entry, { entries }: Pick<HumansFile, 'entries'>, ledger: Ledger): boolean {
  const sameId = entries.filter(
    ({ kind, id, status }) => kind === entry.kind && id === entry.id && status !== 'rejected',
  );
  if (sameId.length < 2) return true;
  const recorded = sameId.filter(({ fingerprint }) => fingerprint === ledger.find(entry)?.fingerprint);
  return entry === (recorded.find((each) => !isNew(each)) ?? recorded[0] ?? sameId[0]);
}

/** Includes the entry's position, because two entries can be identical. */
function contentKey({ fields, node }: Entry): string {
  return JSON.stringify([node.parent?.children?.indexOf(node), fields]);
}

/** Urgent requests come first. Comments come next, so that meetings get them. Other requests follow by priority. */
function queuePosition({ kind, fields }: Entry, fresh: readonly Entry[]): number {
  if (kind === 'comment') {
    return fresh.some((other) => other.kind === 'request' && other.id === fields.meeting_id) ? PRIORITIES.length : 0.5;
  }
  const { priority = null, urgent = false } = requestSchema.safeParse(fields).data ?? {};
  return rankOf(priorityOf(priority, urgent));
}
