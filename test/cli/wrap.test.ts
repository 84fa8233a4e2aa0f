import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { wrap } from '../../src/cli/wrap.js';

test.for([
  ['prose', 'one two three four five', 13, ['one two three', 'four five']],
  ['a bullet', '  - one two three', 13, ['  - one two', '    three']],
  ['a step', '10:30:00 a: one two three', 20, ['10:30:00 a: one two', '         three']],
  ['a row', 'Cost  one two three four five six', 26, ['Cost  one two three four', '      five six']],
  ['a cramped row', '  a-very-long-name  one two three', 24, ['  a-very-long-name', '    one two three']],
  ['Chinese', '我们已经完成，谢谢。', 12, ['我们已经', '完成，谢谢。']],
  [
    'a cramped table',
    'long-name-of-a-row  ok\nshort               one two',
    24,
    ['long-name-of-a-row', '  ok', 'short', '  one two'],
  ],
  ['a long path', 'Report  a/long/path/to/the/report', 30, ['Report', '    a/long/path/to/the/report']],
  ['colours', '\u001b[2mone two\u001b[22m three', 7, ['\u001b[2mone two\u001b[22m', 'three']],
  ['backticks', 'Run `git merge a b` now', 12, ['Run', '`git merge a b`', 'now']],
  ['a command', 'Next: swarm wait abc', 16, ['Next:', 'swarm wait abc']],
])('%s', ([, line, width, lines]) => {
  expect(wrap(line, width, ['swarm wait abc']).split('\n')).toEqual(lines);
});

test('lines of short words fit, and no word is lost or cut', () => {
  const words = fc.array(fc.stringMatching(/^([a-z]{1,9}|[中文字]{1,9}) {1,2}$/), { minLength: 1 });
  fc.assert(
    fc.property(words, fc.integer({ min: 30, max: 100 }), (parts, width) => {
      const line = parts.join('').trimEnd();
      const lines = wrap(line, width).split('\n');
      expect(Math.max(...lines.map((each) => stringWidth(each)))).toBeLessThanOrEqual(width);
      expect(lines.join('\n').match(/[a-z]+|\S/g)).toEqual(line.match(/[a-z]+|\S/g));
    }),
  );
});
