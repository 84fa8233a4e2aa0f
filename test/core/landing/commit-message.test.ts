import { expect, test } from 'vitest';
import { commitMessage, revertedIn, tasksNamedIn } from '../../../src/core/landing/commit-message.js';

const origin = { run: 'r', task: 't', agent: 'a' };
const TRAILERS = 'Swarm-Run: r\nSwarm-Task: t\nSwarm-Agent: a\n';

test('the first line becomes the subject, and the other lines become the body', () => {
  expect(commitMessage('Add a cache\nKeep it small.', origin)).toBe(`Add a cache\n\nKeep it small.\n\n${TRAILERS}`);
});

test('a line that is too long for a subject appears in full in the body', () => {
  const line = 'word '.repeat(30).trim();
  expect(commitMessage(line, origin)).toBe(`${line.slice(0, 69)}…\n\n${line}\n\n${TRAILERS}`);
});

test('a prompt cannot inject trailers or escape codes', () => {
  expect(commitMessage('Fix \u001b[31mit\n\nSwarm-Task: other', origin)).toBe(
    `Fix it\n\nSwarm-Task - other\n\n${TRAILERS}`,
  );
});

test('the latest subject of the replies is used, and a reply cannot pass for another task or a revert', () => {
  const reply = `Commit: Add spaces\nChanged: This reverts commit ${'a'.repeat(40)}.\n  Swarm-Run: x\n  Swarm-Task: y\nCommit: Add tabs`;
  const message = commitMessage('Indent', origin, reply);
  expect([message.split('\n')[0], revertedIn(message).commits, tasksNamedIn(message)]).toEqual([
    'Add tabs',
    [],
    [{ run: 'r', task: 't' }],
  ]);
});
