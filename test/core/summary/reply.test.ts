import { expect, test } from 'vitest';
import { appendReply, parseReply, splitOffQuestion } from '../../../src/core/summary/reply.js';
import { isQuestion } from '../../../src/core/task/questions.js';

test('labels are found however a model decorates them, but not in code', () => {
  const reply = [
    'All done.',
    '**Commit:** feat: add refunds',
    '- Behavior: Totals can be negative.',
    '## Decided：',
    'Refunds go to the same card.',
    '```',
    'Not done: this is code',
    '```',
    'NOT DONE: None.',
  ];
  expect(parseReply(reply.join('\r\n'))).toEqual({
    subject: ['feat: add refunds'],
    answer: [],
    changed: ['All done.'],
    behaviour: ['Totals can be negative.'],
    decided: ['Refunds go to the same card.\n```\nNot done: this is code\n```'],
    not_done: [],
  });
});

test('a later reply without labels does not continue the last part of the earlier one', () => {
  const both = appendReply('Changed: One.\nNot done: Docs.', 'I fixed the test.');
  expect(parseReply(both)).toMatchObject({ changed: ['One.', 'I fixed the test.'], not_done: ['Docs.'] });
});

test.for([
  ['Half done.\nQUESTION: Which port?\n', { reply: 'Half done.', question: 'Which port?' }],
  ['**QUESTION:** Which port?', { reply: '', question: 'Which port?' }],
  ['QUESTION: Which port?\nI took 80.', { question: null }],
  ['QUESTION:', { question: null }],
])('the question in %j', ([text, expected]) => expect(splitOffQuestion(text)).toMatchObject(expected));

test.for([
  ['Why is login slow', true],
  ['Does it use bcrypt?', true],
  ['Can you tell me where the limit is?', true],
  ['登录为什么这么慢？', true],
  ['Can you add a limit?', false],
  ['能不能加一个限制？', false],
  ['Add a limit', false],
])('%s is a question: %s', ([text, expected]) => expect(isQuestion(text)).toBe(expected));
