// .doc/shared/: what every agent should know, and the decisions that meetings add to it.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { meetingId } from '../core/ids.js';
import type { MeetingRecord } from '../core/meeting/record.js';
import { resultOf } from '../core/meeting/result.js';
import type { RunContext } from '../core/run/context.js';
import type { RunState } from '../core/run/state.js';
import { clip, headline, paragraphs, printable } from '../core/text.js';
import { confine } from '../files/confine.js';
import { writeRecord } from '../files/doc-folder.js';
import { readTextFile } from '../files/text-file.js';
import type { SharedNotes } from '../prompts/shared-notes.js';
import { frontMatterOf } from './markdown.js';

const SHARED = '.doc/shared';
const DECISIONS = 'knowledge_base/decisions';
const MAX_DECISION_LENGTH = 3000;
/** A shorter excerpt of a note is not useful. */
const MIN_EXCERPT_LENGTH = 200;

/**
 * Reads up to `limits.shared` characters: first conventions, then people's notes, then the decisions of other runs,
 * newest first.
 */
export async function readSharedNotes(
  root: string,
  { run, limits }: Pick<RunContext, 'run' | 'limits'>,
): Promise<SharedNotes> {
  const [conventions, known] = await Promise.all([filesIn(root, 'conventions'), filesIn(root, 'knowledge_base')]);
  const written = [...conventions, ...known.filter((name) => !isDecision(name))];
  const names = [...written, ...known.filter(isDecision).reverse()];

  const notes: SharedNotes = { conventions: [], knowledge: [], leftOut: [] };
  let remaining = limits.shared;
  for (const [index, name] of names.entries()) {
    if (remaining < MIN_EXCERPT_LENGTH) {
      notes.leftOut = limits.shared > 0 ? names.slice(index) : [];
      break;
    }
    const content = (await readTextFile(join(root, SHARED, name), name).catch(() => null)) ?? '';
    const [frontMatter = ''] = isDecision(name) ? (/^---\n.*?\n---\n/s.exec(content) ?? []) : [];
    if (content.trim() === '' || frontMatter.includes(`\nrun: ${run}\n`)) continue;
    // One long file must leave room for the files after it.
    const share = index < names.length - 1 ? Math.max(MIN_EXCERPT_LENGTH, Math.floor(remaining * 0.75)) : remaining;
    const text = clip(content.slice(frontMatter.length).trim(), share);
    notes[conventions.includes(name) ? 'conventions' : 'knowledge'].push({ name, text });
    remaining -= text.length + name.length;
  }
  return notes;
}

/** The paths of the notes that people wrote, relative to the repository's root. */
export async function notesByPeople(root: string): Promise<string[]> {
  const names = await Promise.all(
    ['conventions', 'knowledge_base'].map((folder) => filesIn(root, folder, (name) => !isDecision(name))),
  );
  return names.flat().map((name) => `${SHARED}/${name}`);
}

function isDecision(name: string): boolean {
  return name.startsWith(`${DECISIONS}/`);
}

/**
 * Returns sorted names. A link is included only if its target is in the repository, because the content is sent to
 * models.
 */
async function filesIn(
  root: string,
  folder: string,
  isWanted: (name: string) => boolean = () => true,
): Promise<string[]> {
  const entries = await readdir(join(root, SHARED, folder), { recursive: true }).catch(() => []);
  const names = entries
    .filter((name) => !/(^|\/)\.|~$/.test(name))
    .map((name) => `${folder}/${name}`)
    .filter(isWanted);
  const realPaths = await Promise.allSettled(names.map((name) => confine(root, join(SHARED, name))));
  return names.filter((_, index) => realPaths[index]?.status === 'fulfilled').sort();
}

/**
 * Skips reviews, which decide nothing for later runs, and private runs, whose text must not reach the remote agents of
 * later runs.
 */
export async function writeDecision(root: string, meeting: MeetingRecord): Promise<void> {
  const { id, kind, context, minutes, outcome } = meeting;
  const { failure, agreed } = resultOf(meeting);
  if (failure !== null || kind === 'review' || context.class === 'local_privacy') return;
  const text = paragraphs(
    frontMatterOf({ meeting_id: id, run: context.run, outcome, minutes }),
    `# ${headline(context.request, 200)}`,
    clip(agreed, MAX_DECISION_LENGTH),
  );
  await writeRecord(root, decisionPath(id), `${printable(text)}\n`);
}

/** People often reject a plan and then submit the request again, so later runs are told why. */
export async function writeRejection(
  root: string,
  { context, title, rejectedPlan, mustPlanAgain, endedAt }: RunState,
): Promise<void> {
  if (!rejectedPlan || !mustPlanAgain || context.class === 'local_privacy') return;
  const text = paragraphs(
    frontMatterOf({ run: context.run, outcome: 'rejected' }),
    `# ${title}`,
    `${rejectedPlan.from} rejected the plan for this request, and said: ${clip(rejectedPlan.reason, MAX_DECISION_LENGTH)}`,
  );
  await writeRecord(root, decisionPath(meetingId('rejected', endedAt ?? 0, context.run)), `${printable(text)}\n`);
}

/** Deletes a meeting's decision after a person has rejected its plan. */
export function forgetDecision(root: string, meeting: string): Promise<void> {
  return rm(join(root, decisionPath(meeting)), { force: true });
}

/** The time comes first, so that the names sort by age. */
function decisionPath(meeting: string): string {
  return `${SHARED}/${DECISIONS}/${meeting.replace(/^(.+)_(\d{8}_\d{6})/, '$2_$1')}.md`;
}
