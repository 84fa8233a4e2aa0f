import { expect, test } from 'vitest';
import { spansOf } from '../../../src/core/run/timeline.js';

const mark = (at, subject, phase, ...agents) => ({ at, workflow: subject, subject, phase, agents });
const brief = (spans) =>
  spans.map(({ subject, phase, agent, from, to }) => [subject, phase, agent, Date.parse(from), to && Date.parse(to)]);

test('a wait is shown under the agent that then does the work, and a meeting under each attendee', () => {
  const marks = [
    mark(1, 'plan', 'meeting', 'a', 'b'),
    mark(2, 'plan', null),
    mark(3, 'api', 'lease'),
    mark(4, 'ui', 'lease'),
    mark(5, 'api', 'work', 'b'),
  ];
  expect(brief(spansOf(marks, null))).toEqual([
    ['plan', 'meeting', 'a', 1, 2],
    ['plan', 'meeting', 'b', 1, 2],
    ['api', 'lease', 'b', 3, 5],
    ['ui', 'lease', null, 4, null],
    ['api', 'work', 'b', 5, null],
  ]);
});

test('a span that a crash left open ends when the run ends', () => {
  expect(brief(spansOf([mark(1, 'api', 'work', 'a')], 9))).toEqual([['api', 'work', 'a', 1, 9]]);
});
