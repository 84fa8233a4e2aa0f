// .doc/shared/: what every agent should know, and the decisions that meetings add to it.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { MeetingRecord } from '../core/meeting/record.js';
import { resultOf } from '../core/meeting/result.js';
import type { RunContext } from '../core/run/context.js';
import { clip, headline, paragraphs, printable } from '../core/text.js';
import { confine } from '../files/confine.js';
import { writeRecord } from '../files/doc-folder.js';
import { readTextFile } from '../files/text-file.js';
import type { SharedNotes } from '../prompts/shared-notes.js';
import { frontMatterOf } from './markdown.js';

const SHARED = '.doc/shared';
const DECISIONS = 'knowledge_base/decisions';
const LONGEST_DECISION = 3000;
/** With less room than this, the start of a note says too little. */
const SHORTEST_EXCERPT = 200;

/** Within `limits.shared` characters: conventions, then what people wrote, then the decisions of other runs, newest first. */
export async function readSharedNotes(
  root: string,
  { run, limits }: Pick<RunContext, 'run' | 'limits'>,
): Promise<SharedNotes> {
  const [conventions, known] = await Promise.all([filesIn(root, 'conventions'), filesIn(root, 'knowledge_base')]);
  const isDecision = (name: string) => name.startsWith(`${DECISIONS}/`);
  const written = [...conventions, ...known.filter((name) => !isDecision(name))];
  const names = [...written, ...known.filter(isDecision).reverse()];

  const notes: SharedNotes = { conventions: [], knowledge: [], leftOut: [] };
  let room = limits.shared;
  for (const [index, name] of names.entries()) {
    if (room < SHORTEST_EXCERPT) {
      notes.leftOut = limits.shared > 0 ? names.slice(index) : [];
      break;
    }
    const whole = (await readTextFile(join(root, SHARED, name), name).catch(() => null)) ?? '';
    const [head = ''] = isDecision(name) ? (/^---\n.*?\n---\n/s.exec(whole) ?? []) : [];
    if (whole.trim() === '' || head.includes(`\nrun: ${run}\n`)) continue;
    // One long file must leave room for those after it.
    const share = index < names.length - 1 ? Math.max(SHORTEST_EXCERPT, Math.floor(room * 0.75)) : room;
    const text = clip(whole.slice(head.length).trim(), share);
    notes[conventions.includes(name) ? 'conventions' : 'knowledge'].push({ name, text });
    room -= text.length + name.length;
  }
  return notes;
}

/** Sorted. A link counts only if it stays in the repository, since what it leads to is sent to models. */
async function filesIn(root: string, folder: string): Promise<string[]> {
  const entries = await readdir(join(root, SHARED, folder), { recursive: true }).catch(() => []);
  const names = entries.filter((name) => !/(^|\/)\.|~$/.test(name)).map((name) => `${folder}/${name}`);
  const places = await Promise.allSettled(names.map((name) => confine(root, join(SHARED, name))));
  return names.filter((_, index) => places[index]?.status === 'fulfilled').sort();
}

/** A review decides nothing for later runs, and a private run's words must not reach their remote agents. */
export async function writeDecision(root: string, meeting: MeetingRecord): Promise<void> {
  const { id, kind, context, minutes, outcome } = meeting;
  const { failure, agreed } = resultOf(meeting);
  if (failure !== null || kind === 'review' || context.class === 'local_privacy') return;
  const text = paragraphs(
    frontMatterOf({ meeting_id: id, run: context.run, outcome, minutes }),
    `# ${headline(context.request, 200)}`,
    clip(agreed, LONGEST_DECISION),
  );
  await writeRecord(root, decisionPath(id), `${printable(text)}\n`);
}

/** For a plan that a person has then rejected. */
export function forgetDecision(root: string, meeting: string): Promise<void> {
  return rm(join(root, decisionPath(meeting)), { force: true });
}

/** The time comes first, so that the names sort by age. */
function decisionPath(meeting: string): string {
  return `${SHARED}/${DECISIONS}/${meeting.replace(/^(.+)_(\d{8}_\d{6})/, '$2_$1')}.md`;
}
