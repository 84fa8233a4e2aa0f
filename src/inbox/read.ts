import { join } from 'node:path';
import type { Node } from 'jsonc-parser';
import { UserError } from '../core/errors.js';
import { idsOf } from '../core/ids.js';
import { scalarText } from '../core/validation/fields.js';
import { closestMatch } from '../core/validation/suggest.js';
import type { Person } from '../core/views/people.js';
import type { SavedText } from '../files/encodings.js';
import { readSavedText } from '../files/text-file.js';
import { shortHash } from '../state/state-folder.js';
import { HUMANS_FILE, peopleIn } from './format.js';
import { JsoncDocument, propertiesOf } from './jsonc.js';

const LISTS = { task_requests: 'request', meeting_comments: 'comment' } as const;
const OTHER_KEYS = ['participants', 'human_states'];

/** A request or a comment, as it is written. */
export interface Entry {
  kind: 'request' | 'comment';
  /** The entry's own id, or else an id that is derived from its content and is therefore the same on every read. */
  id: string;
  hasId: boolean;
  /** A hash of the entry's content. */
  fingerprint: string;
  /** In lower case. */
  status: string;
  fields: Record<string, unknown>;
  node: Node;
}

export interface HumansFile {
  /** Null if the file is missing or broken. */
  source: { saved: SavedText; document: JsoncDocument } | null;
  isBroken: boolean;
  entries: Entry[];
  people: Person[];
  problems: string[];
}

const EMPTY_FILE: HumansFile = { source: null, isBroken: false, entries: [], people: [], problems: [] };

export async function readHumans(root: string): Promise<HumansFile> {
  try {
    const saved = await readSavedText(join(root, HUMANS_FILE), HUMANS_FILE);
    return saved ? parseHumans(saved) : EMPTY_FILE;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ...EMPTY_FILE, isBroken: true, problems: [error.message] };
  }
}

export async function readPeople(root: string): Promise<Person[]> {
  return (await readHumans(root)).people;
}

/**
 * Whether the entry is not yet accepted or rejected. An unknown status counts as new, so that the entry is rejected
 * instead of silently ignored.
 */
export function isNew({ status }: Entry): boolean {
  return !['accepted', 'done', 'failed', 'rejected'].includes(status);
}

function parseHumans(saved: SavedText): HumansFile {
  const document = new JsoncDocument(saved.text, HUMANS_FILE);
  const { root } = document;
  if (!root) return { ...EMPTY_FILE, source: { saved, document } };
  if (root.type !== 'object') throw new UserError(document.at(root.offset, 'expected { "task_requests": [ … ] }'));

  const problems: string[] = [];
  const addProblem = (node: Node, message: string) => problems.push(document.at(node.offset, message));
  const entries = propertiesOf(root).flatMap(({ key, value }) => {
    if (key === 'version' && Number.parseInt(String(value.value)) > 1) {
      throw new UserError(
        document.at(value.offset, 'this Swarm reads version 1 only; upgrade it to read a newer file'),
      );
    }
    if (key !== 'task_requests' && key !== 'meeting_comments') {
      const suggestion = closestMatch(key, [...Object.keys(LISTS), ...OTHER_KEYS]);
      if (suggestion && suggestion !== key) addProblem(value, `"${key}" is ignored; did you mean "${suggestion}"?`);
      return [];
    }
    const nodes = value.type === 'array' ? (value.children ?? []) : value.type === 'null' ? [] : [value];
    for (const node of nodes) {
      if (node.type !== 'object') addProblem(node, 'this is ignored; an entry looks like { "content": "…" }');
    }
    return nodes.filter(({ type }) => type === 'object').map((node) => entryAt(document, node, LISTS[key]));
  });
  assignIds(entries);
  const people = peopleIn(document.valueOf(root) as Record<string, unknown>);
  return { source: { saved, document }, isBroken: false, entries, people, problems };
}

function entryAt(document: JsoncDocument, node: Node, kind: Entry['kind']): Entry {
  const fields = document.valueOf(node, ['target_files']) as Record<string, unknown>;
  const textOf = (key: string) => scalarText.safeParse(fields[key]).data?.trim() ?? '';
  // An entry that follows no run keeps the fingerprint that earlier releases gave it.
  const keys = ['title', 'content', 'meeting_id', 'type', ...(textOf('follows') === '' ? [] : ['follows'])];
  const content = JSON.stringify(keys.map(textOf));
  const fingerprint = shortHash(content, 16);
  const id = textOf('id');
  return { kind, id, hasId: id !== '', fingerprint, status: textOf('status').toLowerCase() || 'pending', fields, node };
}

function assignIds(entries: readonly Entry[]): void {
  const usedIds = new Set(idsOf(entries));
  for (const entry of entries.filter(({ hasId }) => !hasId)) {
    const stem = `${entry.kind === 'request' ? 'req' : 'comment'}_${entry.fingerprint.slice(0, 8)}`;
    entry.id = stem;
    for (let number = 2; usedIds.has(entry.id); number++) entry.id = `${stem}_${number}`;
    usedIds.add(entry.id);
  }
}

/** Whether Swarm generated the entry's id. */
export function hasGeneratedId({ id, fingerprint }: Pick<Entry, 'id' | 'fingerprint'>): boolean {
  return id.includes(`_${fingerprint.slice(0, 8)}`);
}
