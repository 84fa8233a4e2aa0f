import { clip, headline, paragraphs, printable } from '../text.js';

export const TRAILER = { run: 'Swarm-Run', task: 'Swarm-Task', agent: 'Swarm-Agent' };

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
