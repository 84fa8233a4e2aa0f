// Pieces that several prompts share.
import type { Comment } from '../core/meeting/record.js';
import type { Member } from '../core/meeting/roles.js';
import type { RunContext } from '../core/run/context.js';
import { bullets, code, fenced, list, paragraphs } from '../core/text.js';
import type { SharedNotes } from './shared-notes.js';

export const REQUEST_OUTRANKS_PLAN =
  'The request outranks the plan: where a task or a decision contradicts the request or one of its examples, the request holds.';

/** Returns an empty string if the section has no body. */
export function section(heading: string, ...body: (string | false | null | undefined)[]): string {
  const text = paragraphs(...body);
  return text && `## ${heading}\n\n${text}`;
}

export function describeRole({ role, focus }: Pick<Member, 'role' | 'focus'>): string {
  return `Your role is ${role}${focus.length > 0 ? `, so you attend above all to ${focus.join(', ')}` : ''}.`;
}

export function codeList(items: readonly string[]): string {
  return bullets(items.map(code));
}

export function commentsSection(comments: readonly Comment[]): string {
  return section('What people have said', bullets(comments.map(({ from, content }) => `${from}: ${content}`)));
}

export function replyLanguage({ language }: RunContext): string | false {
  return (
    language === 'zh' && 'Write your prose in Simplified Chinese. Keep code, paths, ids and JSON keys as they are.'
  );
}

export function requestFolder({ directory }: RunContext): string | false {
  return (
    directory !== undefined &&
    `The request was made in the folder ${code(directory)}, so look there first for the paths that it names. Your working directory is the root of the repository.`
  );
}

export function expectedFiles(files: readonly string[]): string | false {
  return files.length > 0 && `It is expected to change:\n${codeList(files)}`;
}

/** For those who split work into tasks. */
export function howMergingWorks({ leases, checks }: RunContext): string | false {
  const merged =
    checks.length > 0
      ? 'Swarm merges edits in different places, and also additions in the same place, such as functions, tests, names in one import and changelog entries.'
      : 'Swarm merges edits in different places of a file, and changelog entries.';
  return (
    leases === 'optimistic' &&
    `Tasks run at the same time even if they change the same files. ${merged} A task is redone only if it rewrites the ` +
      'same lines as another, or breaks it. So split work by what is coupled, and not by file: independent features are ' +
      'separate tasks, each with its own tests and changelog entry.'
  );
}

export function teamKnowledge({ conventions, knowledge, leftOut }: SharedNotes): string {
  const show = (notes: SharedNotes['knowledge']) => notes.map(({ name, text }) => `From ${name}:\n${fenced(text)}`);
  return paragraphs(
    section("The team's conventions, which you must keep", ...show(conventions)),
    section('What the team knows and has decided before', ...show(knowledge)),
    leftOut.length > 0 && `There was no room for these notes of the team: ${list(leftOut)}.`,
  );
}
