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

export function commitMessage(prompt: string, origin: { run: string; task: string; agent: string }): string {
  // A line that looked like one of Swarm's trailers would credit the commit to another task.
  const text = printable(prompt)
    .replace(/^(Swarm-\w+):/gim, '$1 -')
    .trim();
  const subject = headline(text);
  const body = text.startsWith(subject) ? text.slice(subject.length).trim() : text;
  const trailers = [
    `${TRAILER.run}: ${origin.run}`,
    `${TRAILER.task}: ${origin.task}`,
    `${TRAILER.agent}: ${origin.agent}`,
  ];
  return `${paragraphs(subject || origin.task, clip(body, 2000), trailers.join('\n'))}\n`;
}
