import { parseReply } from '../summary/reply.js';
import { clip, headline, paragraphs, printable } from '../text.js';

export const TRAILER = {
  run: 'Swarm-Run',
  task: 'Swarm-Task',
  agent: 'Swarm-Agent',
  /** On a merge commit: an earlier commit whose changes the merge takes off the branch. */
  dropped: 'Swarm-Dropped',
};

export interface TaskId {
  run: string;
  task: string;
}

/** A squashed commit names several tasks, and `git merge --squash` indents their messages. */
export function tasksNamedIn(message: string): TaskId[] {
  const trailers = new RegExp(String.raw`^[ \t]*${TRAILER.run}: (\S+)\s+${TRAILER.task}: (\S+)`, 'gm');
  return [...message.matchAll(trailers)].map(([, run = '', task = '']) => ({ run, task }));
}

export function droppedIn(message: string): string[] {
  return message.match(new RegExp(String.raw`(?<=^${TRAILER.dropped}: )[\da-f]+$`, 'gm')) ?? [];
}

/** The message of a revert. It has the sentence of `git revert`, so that other tools understand it too. */
export function revertMessage(title: string, run: string, commits: readonly string[]): string {
  const lines = commits.map((commit) => `This reverts commit ${commit}.`);
  return `${title}\n\nThis backs out run ${run}:\n${lines.join('\n')}`;
}

/** The commits and the runs that a commit reverts, according to its message. */
export function revertedIn(message: string): { commits: string[]; runs: string[] } {
  return {
    commits: message.match(/(?<=This reverts commit )[\da-f]{40,64}/g) ?? [],
    runs: message.match(/(?<=This backs out run )[^\s:]+/g) ?? [],
  };
}

const MAX_SUBJECT_LENGTH = 72;

/** The message comes from the agent's reply. The task's prompt stands in for what the reply lacks. */
export function commitMessage(
  prompt: string,
  origin: { run: string; task: string; agent: string },
  reply = '',
): string {
  // Text that looked like a trailer would credit the commit to another task, or make it count as a revert.
  const withoutTrailers = (text: string) =>
    printable(text)
      .replace(/^([ \t]*Swarm-\w+):/gim, '$1 -')
      .trim();
  const parts = parseReply(reply.replace(/This (reverts commit|backs out run) /g, 'It $1 '));
  const [asked = '', done = ''] = [prompt, paragraphs(...parts.changed, ...parts.behaviour)].map(withoutTrailers);
  const firstLines = [withoutTrailers(parts.subject.at(-1) ?? '').replace(/^`(.*)`$/, '$1'), asked, done]
    .map((text) => headline(text, 1000))
    .filter(Boolean);
  const subject = firstLines.find(({ length }) => length <= MAX_SUBJECT_LENGTH) ?? shorten(firstLines[0] ?? '');
  const text = done || asked;
  const body = headline(text, 1000) === subject ? text.replace(/^.*/, '').trim() : text;
  const trailers = [
    `${TRAILER.run}: ${origin.run}`,
    `${TRAILER.task}: ${origin.task}`,
    `${TRAILER.agent}: ${origin.agent}`,
  ];
  return `${paragraphs(subject || origin.task, clip(body, 2000), trailers.join('\n'))}\n`;
}

/** Ends after the first sentence if that fits, and otherwise after a whole word. */
function shorten(line: string): string {
  const start = line.slice(0, MAX_SUBJECT_LENGTH);
  const sentence = /^(.{10,}?)([.!?;:] |[。！？；])/.exec(start)?.[1];
  return sentence ?? /^.{30,}(?= )/.exec(start)?.[0].concat('…') ?? clip(line, MAX_SUBJECT_LENGTH);
}
