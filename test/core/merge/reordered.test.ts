import { expect, test } from 'vitest';
import { mergeReordered } from '../../../src/core/merge/reordered.js';

const CHANGELOG = { isProse: true, isChangelog: true };
const testOf = (name) => `\ntest('${name}', () => {\n  run('${name}');\n});\n`;

test.for([
  ['a later line', 'x\n', 'x\na\n', 'x\na\nb\n', 'x\nb\n'],
  ['an earlier line', 'x\n', 'x\na\n', 'x\nb\na\n', 'x\nb\n'],
  ['a later name', '{ x }\n', '{ x, a }\n', '{ x, a, b }\n', '{ x, b }\n'],
  ['an earlier name', '{ x }\n', '{ x, b }\n', '{ x, a, b }\n', '{ x, a }\n'],
  ['a name in front', '{ x }\n', '{ a, x }\n', '{ a, b, x }\n', '{ b, x }\n'],
  [
    'a last key',
    '{\n "x": 1\n}\n',
    '{\n "x": 1,\n "a": 2\n}\n',
    '{\n "x": 1,\n "a": 2,\n "b": 3\n}\n',
    '{\n "x": 1,\n "b": 3\n}\n',
  ],
  [
    'a later test',
    testOf('x'),
    ['x', 'a'].map(testOf).join(''),
    ['x', 'a', 'b'].map(testOf).join(''),
    ['x', 'b'].map(testOf).join(''),
  ],
  [
    'an earlier test',
    testOf('x'),
    ['x', 'a'].map(testOf).join(''),
    ['x', 'b', 'a'].map(testOf).join(''),
    ['x', 'b'].map(testOf).join(''),
  ],
  ['a line, where the other run also replaced one', 'n=1\n\nx\n', 'n=2\n\nx\na\n', 'n=2\n\nx\na\nb\n', 'n=1\n\nx\nb\n'],
])('%s is kept without its neighbour', ([, ours, base, theirs, expected]) => {
  expect(mergeReordered({ base, ours, theirs }, {})).toBe(expected);
});

test.for([
  ['a line inside its function', 'x\n', 'x\nf() {\n  a\n}\n', 'x\nf() {\n  a\n  b\n}\n'],
  ['a line that continues its block', 'x\n', 'x\ndef f():\n  a\n', 'x\ndef f():\n  a\n  b\n'],
  ['a change to its argument', 'f(x)\n', 'f(x, a)\n', 'f(x, a + 1)\n'],
  ['a second item after its first', 'f([])\n', 'f([a])\n', 'f([a, b])\n'],
  ['a word in front of its line', 'x\n', 'x\nlet a\n', 'x\nexport let a\n'],
  ['a replacement of its line', 'x\n', 'x\na\n', 'x\nb\n'],
])('%s cannot be parted from a run', ([, ours, base, theirs]) => {
  expect(mergeReordered({ base, ours, theirs }, {})).toBeNull();
});

test.for([
  ['in its section', '## New\n\n### Added\n\n- a\n- b\n\n', '## New\n\n### Added\n\n- b\n\n'],
  ['in a section of its own', '## New\n\n### Added\n\n- a\n\n### Fixed\n\n- b\n\n', '## New\n\n### Fixed\n\n- b\n\n'],
])('a changelog entry %s keeps the headings that the other run added', ([, both, expected]) => {
  const file = (text) => `# Changes\n\n${text}## 1.0\n\n- old\n`;
  const versions = { base: file('## New\n\n### Added\n\n- a\n\n'), ours: file(''), theirs: file(both) };
  expect(mergeReordered(versions, CHANGELOG)).toBe(file(expected));
});

test.for(['[x, a, b, c]\n', '[x, c, b, a]\n'])('two insertions get the order of the guide %j', (guide) => {
  const merged = mergeReordered({ base: '[x]\n', ours: '[x, b]\n', theirs: '[x, a]\n' }, {}, guide);
  expect(merged).toBe(guide.replace(', c', ''));
});
