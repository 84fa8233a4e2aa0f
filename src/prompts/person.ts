// What an agent on a task is told about the person who asked for the work.
import { ONLY_TASK } from '../core/ids.js';
import type { Comment } from '../core/meeting/record.js';
import { REPLY_LABELS } from '../core/summary/reply.js';
import type { EarlierRun } from '../core/task/task.js';
import { bullets, code, fenced, paragraphs, quoted } from '../core/text.js';
import type { WorkRequest } from '../core/turns/requests.js';
import { commentsSection, section } from './parts.js';

export const AFTER_ASKING =
  'The question will be sent when your turn ends, so end it now. You will get the answer in your next turn, and your files will be kept.';

const ACT_ON_COMMENT =
  'If it concerns your task, act on it: it outranks the request. Say in your reply what you did about it.';

export function midTurnComment({ from, content }: Comment): string {
  return paragraphs(
    `${from}, who is watching this run, says:`,
    quoted(content),
    `${ACT_ON_COMMENT} Then go on with your task.`,
  );
}

export function personSections({ brief, heard, questions = [], mayAsk }: WorkRequest): string {
  const isNew = ({ id }: Comment) => heard !== undefined && !heard.includes(id);
  const fresh = brief.comments.filter(isNew).map(({ from, content }) => `${from}: ${content}`);
  const answers = questions.map(
    ({ question, answer, from }) =>
      `${question}\n${answer === null ? 'Nobody answered. Go on with your best guess, and say in your reply what you chose.' : `${from ?? ''} answered: ${answer}`}`,
  );
  return paragraphs(
    commentsSection(brief.comments.filter((comment) => !isNew(comment))),
    section('What people have said since the last turn', bullets(fresh), fresh.length > 0 && ACT_ON_COMMENT),
    section('The questions that you asked', bullets(answers)),
    section(
      'If something is unclear',
      'Make the sensible choice, and say so in your reply.',
      mayAsk
        ? 'Only if a wrong guess would waste most of the work, ask the person: end your turn with a last line that starts with `QUESTION:`. They may be away for long.'
        : 'Nobody is there to answer questions.',
    ),
  );
}

export function earlierRunSection(earlier: EarlierRun | undefined, { withDiff = true } = {}): string {
  if (!earlier) return '';
  const { requests, replies, diff, isPresent } = earlier;
  return section(
    'The earlier work that this task revises',
    'A person has read the result of an earlier request, and now asks for changes. Keep what they do not ask to change. They had asked:',
    ...requests.map(quoted),
    withDiff && replies && `The agents replied:\n${fenced(replies)}`,
    withDiff &&
      diff &&
      `The changes, which ${isPresent ? 'are' : 'are not, or not all,'} in your files:\n${fenced(diff)}`,
  );
}

/** The reply becomes the run's summary and the commit message. */
export function replyForm({ brief, attempt }: WorkRequest, recentSubjects: readonly string[]): string {
  const { subject, answer, changed, behaviour, decided, not_done } = REPLY_LABELS;
  const lines = [
    `${subject}: a subject for the commit that says what was done, in at most 72 characters`,
    `${changed}: what you did, in a few plain sentences`,
    `${behaviour}: what worked one way before, and now works another way`,
    `${decided}: what you chose where the request was open`,
    `${not_done}: what is missing, only a stub, or not tested`,
  ];
  return paragraphs(
    'Once the work is done, reply in this form, with these English labels. The person reads it as the result, and later tasks get it too. Leave out a line that has nothing to say.',
    fenced(lines.join('\n')),
    recentSubjects.length > 0 &&
      `Write the subject in the style of this repository:\n${fenced(recentSubjects.join('\n'))}`,
    attempt > 1 &&
      `Earlier replies on this task are kept, so say only what is new or no longer true. Leave out ${code(changed)} if you only fixed faults. The subject is for the whole change.`,
    brief.task.id === ONLY_TASK &&
      `If the request only asks a question, change nothing, and reply with \`${answer}:\` followed by the whole answer.`,
  );
}
