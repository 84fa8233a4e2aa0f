import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isChangelog } from '../../../src/core/merge/changelog.js';
import {
  mergeInsertions,
  replacedByBoth,
  undoInsertions,
  withTheirReplacements,
} from '../../../src/core/merge/text-merge.js';
import { isSubsequence, splitWords } from '../../../src/core/merge/words.js';

const merge = (base, ours, theirs, options?) => mergeInsertions({ base, ours, theirs }, options);
const fn = (name) => `function ${name}() {\n  run();\n\n  return ${name};\n}\n\n`;

describe('insertions of both sides', () => {
  test.for([
    ['names at the end of a list', '{ a }\n', '{ a, b }\n', '{ a, c }\n', '{ a, b, c }\n'],
    ['names in the middle', 'import a, z\n', 'import a, b, z\n', 'import a, c, z\n', 'import a, b, c, z\n'],
    ['names at two places', '[m]\n', '[a, m, y]\n', '[b, m, z]\n', '[a, b, m, y, z]\n'],
    ['a name that the branch has among others', '{ a }\n', '{ a, b, c }\n', '{ a, c, d }\n', '{ a, b, c, d }\n'],
    ['a name that starts like another', '{ a }\n', '{ a, b.x }\n', '{ a, b }\n', '{ a, b.x, b }\n'],
    ['a line that the branch has among others', 'a\nz\n', 'a\nb\nc\nd\nz\n', 'a\nc\nz\n', 'a\nb\nc\nd\nz\n'],
    ['functions with equal lines', fn('a'), fn('a') + fn('b'), fn('a') + fn('c'), fn('a') + fn('b') + fn('c')],
    [
      'functions in front of a blank line',
      'a\n\nz\n',
      `a\n${fn('b')}z\n`,
      `a\n${fn('c')}z\n`,
      `a\n${fn('b').slice(0, -1)}${fn('c')}z\n`,
    ],
    [
      'a function above a line that gains a name',
      'export { a };\n',
      'export function b(a) { return a };\nexport { a, b };\n',
      'export function c() {}\nexport { a, c };\n',
      'export function b(a) { return a };\nexport function c() {}\nexport { a, b, c };\n',
    ],
    [
      'last keys of a JSON object',
      '{\n  "a": 1\n}\n',
      '{\n  "a": 1,\n  "b": 1\n}\n',
      '{\n  "a": 1,\n  "c": 3\n}\n',
      '{\n  "a": 1,\n  "b": 1,\n  "c": 3\n}\n',
    ],
    ['a name and the line after it', 'use a\n', 'use a, b\nb()\n', 'use a, c\nc()\n', 'use a, b, c\nb()\nc()\n'],
    [
      'a method and a function',
      'class A:\n  a\n',
      'class A:\n  a\n\ndef b():\n  b\n',
      'class A:\n  a\n\n  def c(): c\n',
      'class A:\n  a\n\n  def c(): c\n\ndef b():\n  b\n',
    ],
    ['a method, after a method and a function', ' a\n', ' a\n\n b\n\nf\n', ' a\n\n c\n', ' a\n\n b\n\n c\n\nf\n'],
    ['a method after one with a long string', ' a\n', ' a\n b = `\n\nx`\n', ' a\n c\n', ' a\n b = `\n\nx`\n c\n'],
    ['quoted names that overlap', '["a"]\n', '["a", "b", "h"]\n', '["a", "c", "h"]\n', '["a", "b", "h", "c"]\n'],
    [
      'sorted imports that overlap',
      '\t"a"\n)\n',
      '\t"a"\n\t"m"\n\t"s"\n)\n',
      '\t"a"\n\t"b"\n\t"s"\n)\n',
      '\t"a"\n\t"b"\n\t"m"\n\t"s"\n)\n',
    ],
    ['names in a sorted list', '"a",\n"z",\n', '"a",\n"m",\n"z",\n', '"a",\n"b",\n"z",\n', '"a",\n"b",\n"m",\n"z",\n'],
    [
      'names in a list in another order',
      '"z",\n"a",\n',
      '"z",\n"m",\n"a",\n',
      '"z",\n"b",\n"a",\n',
      '"z",\n"m",\n"b",\n"a",\n',
    ],
    ['a word and a line in front of one line', 'f()\n', 'await f()\n', 'g()\nf()\n', 'g()\nawait f()\n'],
    ['CRLF', '{ a }\r\nz\r\n', '{ a, b }\r\nz\r\nb\r\n', '{ a, c }\r\nz\r\nc\r\n', '{ a, b, c }\r\nz\r\nb\r\nc\r\n'],
    ['no final line ending', 'a', 'a\nb', 'a\nc', 'a\nb\nc'],
    ['a byte order mark', '\ufeffz\n', '\ufeffa\nz\n', '\ufeffb\nz\n', '\ufeffa\nb\nz\n'],
    ['Chinese', '支持登录功能\n', '支持登录和注册功能\n', '支持登录与退款功能\n', '支持登录和注册与退款功能\n'],
    ['emoji', '👩\n', '👩👍🏽\n', '👩👍🏿\n', '👩👍🏽👍🏿\n'],
    ['a replacement elsewhere', 'n = 0\n\na\n', 'n = 1\n\na\nb\n', 'n = 0\n\na\nc\n', 'n = 1\n\na\nb\nc\n'],
    ['the same deletion elsewhere', 'x\n\na\n', '\na\nb\n', '\na\nc\n', '\na\nb\nc\n'],
  ])('are kept: %s', ([, base, ours, theirs, expected]) => {
    expect(merge(base, ours, theirs)).toBe(expected);
  });

  test.for([
    ['one side replaces a word', 'f(a, b)\n', 'f(x, b)\n', 'f(a, b, c)\n'],
    ['one side deletes the next line', 'a\nb\n', 'a\n', 'a\nc\nb\n'],
    ['a word grows', 'n = 1\n', 'n = 10\n', 'n = 12\n'],
    ['a version grows', 'v = 1.2\n', 'v = 1.2.1\n', 'v = 1.2.2\n'],
    ['both raise a counter', 'n = 0\n\na\n', 'n = 1\n\na\nb\n', 'n = 1\n\na\nc\n'],
    ['a new line repeats the old value', 'n = 0\n', 'n = 1\na = 0\n', 'n = 1\nb = 0\n'],
    ['both add the first item of a list', 'x = []\n', "x = ['a']\n", "x = ['b']\n"],
    ['both add one key', '{\n "a": 1\n}\n', '{\n "a": 1,\n "z": 3\n}\n', '{\n "a": 1,\n "z": 4\n}\n'],
    ['both define one function', 'a\n', 'a\ndef f():\n  1\n', 'a\ndef f():\n  2\n'],
    ['two words would become one', 'x = ""\n', 'x = "a"\n', 'x = "b"\n'],
    ['one side converts the line endings', 'a\nb\n', 'a\r\nb\r\n', 'a\nc\nb\n'],
  ])('are not enough when %s', ([, base, ours, theirs]) => {
    expect(merge(base, ours, theirs)).toBeNull();
    expect(merge(base, theirs, ours)).toBeNull();
  });

  test('a text of unknown encoding is merged by whole lines only', () => {
    expect(merge('a\n', 'a\nb\n', 'a\nc\n', { wholeLinesOnly: true })).toBe('a\nb\nc\n');
    expect(merge('a\n', 'a, b\n', 'a, c\n', { wholeLinesOnly: true })).toBeNull();
  });

  test('a long file and a long line are merged, and a rewritten file is not', () => {
    const lines = Array.from({ length: 200_000 }, (_, index) => `line ${index}\n`).join('');
    expect(merge(lines, `${lines}a\n`, `${lines}b\n`) === `${lines}a\nb\n`).toBe(true);
    const line = lines.slice(0, 100_000).replaceAll('\n', ';');
    expect(merge(line, `a;${line}`, `b;${line}`) === `a;b;${line}`).toBe(true);
    expect(merge(lines, lines.toUpperCase(), `${lines}b\n`)).toBeNull();
  });
});

describe('a changelog', () => {
  const log = (unreleased) => `# Changes\n\n${unreleased}## 1.0\n\n- Old\n`;
  const mergeLogs = (ours, theirs) => merge(log(''), log(ours), log(theirs), { isProse: true });

  test('gets a heading once if both sides add it', () => {
    expect(mergeLogs('## Next\n\n- A\n\n', '## Next\n\n- B\n\n')).toBe(log('## Next\n\n- A\n- B\n\n'));
  });

  test('keeps each entry under its own heading', () => {
    expect(mergeLogs('## Next\n\n### Added\n\n- A\n\n', '## Next\n\n### Fixed\n\n- B\n\n')).toBe(
      log('## Next\n\n### Added\n\n- A\n\n### Fixed\n\n- B\n\n'),
    );
  });

  test('gathers the entries of one kind under one heading', () => {
    const [added, fixed] = ['## Next\n\n### Added\n\n- A\n', '\n### Fixed\n\n- B\n\n'];
    expect(mergeLogs(added + fixed, '## Next\n\n### Added\n\n- C\n\n')).toBe(log(`${added}- C\n${fixed}`));
  });

  test("does not put an entry under the other side's new heading", () => {
    const base = '### Added\n\n- A\n';
    const sides = [`${base}\n### Fixed\n\n- B\n`, `${base}- C\n`];
    for (const [ours, theirs] of [sides, sides.toReversed()]) {
      expect(merge(base, ours, theirs, { isProse: true })).toBe(`${base}- C\n\n### Fixed\n\n- B\n`);
    }
  });

  test('gets an underlined heading once', () => {
    expect(mergeLogs('Next\n----\n\n- A\n\n', 'Next\n----\n\n- B\n\n')).toBe(log('Next\n----\n\n- A\n- B\n\n'));
  });

  test('keeps entries under their underlined headings', () => {
    const [added, fixed] = ['Next\n====\n\nSoon.\n\nAdded\n-----\n\n- A\n', '\nFixed\n-----\n\n- B\n\n'];
    expect(mergeLogs(added + fixed, `${added.replace('- A', '- C')}\n`)).toBe(log(`${added}- C\n${fixed}`));
  });

  test('keeps a code block whole', () => {
    const entry = (name) => `- ${name}\n\n\`\`\`sh\n# example\n${name}\n\`\`\`\n\n`;
    expect(mergeLogs(`## Next\n\n${entry('A')}`, `## Next\n\n${entry('B')}`)).toBe(
      log(`## Next\n\n${entry('A')}${entry('B')}`),
    );
  });

  test('keeps the blank lines between entries, if the file has them', () => {
    const spaced = (next) => `${next}## 1.0\n\n- X\n\n- Y\n`;
    const sides = ['A', 'B'].map((name) => spaced(`## Next\n\n- ${name}\n\n`));
    expect(merge(spaced(''), ...sides, { isProse: true })).toBe(spaced('## Next\n\n- A\n\n- B\n\n'));
  });

  test('or another document keeps a new row in its table', () => {
    expect(merge('| a |\n', '| a |\n\nText.\n', '| a |\n| b |\n', { isProse: true })).toBe('| a |\n| b |\n\nText.\n');
  });

  test('is recognised by its name', () => {
    const logs = ['CHANGELOG.md', 'a/CHANGES.rst', 'NEWS', 'debian/changelog', 'History.md', 'CHANGELOG.zh-CN.md'];
    const others = ['src/history.js', 'bin/news', 'changelog.py', 'exchanges.md', 'CHANGELOG.md/notes.md'];
    expect([...logs, ...others].filter(isChangelog)).toEqual(logs);
  });
});

test("a generator starts from the branch's file, with the versions that the task updated", () => {
  const lock = (added, version) => `a 1\n${added}m 1\nx 1\nz ${version}\n`;
  const versions = { base: lock('', 1), ours: lock('b 1\n', 1), theirs: lock('c 1\n', 2) };
  expect(withTheirReplacements(versions)).toBe(lock('b 1\n', 2));
});

test('an insertion is undone among later ones, but not if they changed it', () => {
  const file = (...names) => `{ ${names.join(', ')} }\n\n${names.map(fn).join('')}`;
  const step = { theirs: file('a', 'b'), base: file('a', 'b', 'c') };
  expect(undoInsertions({ ...step, ours: file('a', 'b', 'c', 'd') })).toBe(file('a', 'b', 'd'));
  expect(undoInsertions({ ...step, ours: step.base.replace('return c', 'return c + 1') })).toBeNull();
});

describe('two equal edits', () => {
  test('are a conflict if they replace text', () => {
    expect(replacedByBoth({ base: 'a\nn = 0\n', ours: 'x\na\nn = 1\n', theirs: 'a\nn = 1\n' })).toEqual([
      { base: 'n = 0\n', ours: 'n = 1\n', theirs: 'n = 1\n' },
    ]);
  });

  test.for([
    ['insert a line', 'a\n', 'a\nb\n'],
    ['insert a word', '{ a }\n', '{ a, b }\n'],
    ['delete a line', 'a\nb\n', 'a\n'],
    ['delete a word', '{ a, b }\n', '{ a }\n'],
    ['change white space', 'a=1\n', 'a = 1\r\n'],
  ])('are no conflict if they only %s', ([, base, side]) => {
    expect(replacedByBoth({ base, ours: side, theirs: side })).toEqual([]);
  });
});

describe('properties', () => {
  const baseWords = fc.array(fc.constantFrom('a', 'b', '}', '登录', '\n', '\r\n'), { minLength: 1, maxLength: 30 });
  const insertions = fc.array(fc.record({ at: fc.nat(), isLine: fc.boolean() }), { minLength: 1, maxLength: 4 });

  /** Each inserted word is unique, and each inserted block of lines also repeats lines of the base. */
  function insertInto(words, side, edits) {
    const result = words.map((word) => (word.includes('\n') ? word : `${word} `));
    const lineStarts = words.flatMap((_, index) => (index === 0 || words[index - 1].includes('\n') ? index : []));
    edits.forEach(({ at, isLine }, number) => {
      if (!isLine) {
        result[at % words.length] = result[at % words.length].replace(/(\S* |\r?\n)$/, `${side}${number} $1`);
      } else {
        result[lineStarts[at % lineStarts.length]] =
          `${side}${number} \n} \n${result[lineStarts[at % lineStarts.length]]}`;
      }
    });
    return result.join('');
  }

  const newWords = (text) => text.match(/[xy]\d/g);
  const versionsOf = (words, ourEdits, theirEdits) => [
    insertInto(words, '', []),
    insertInto(words, 'x', ourEdits),
    insertInto(words, 'y', theirEdits),
  ];

  test('a merge holds every insertion of both sides once, and deletes nothing', () => {
    const property = fc.property(baseWords, insertions, insertions, (words, ourEdits, theirEdits) => {
      const numbered = words.flatMap((word, index) => (word.includes('\n') ? [`line${index}`, word] : word));
      const [base, ours, theirs] = versionsOf([...numbered, 'end'], ourEdits, theirEdits);
      const merged = merge(base, ours, theirs);
      expect(newWords(merged).sort()).toEqual([...newWords(ours), ...newWords(theirs)].sort());
      for (const side of [ours, theirs]) expect(isSubsequence(splitWords(side), splitWords(merged))).toBe(true);
      expect(merged).toHaveLength(ours.length + theirs.length - base.length);
    });
    fc.assert(property, { numRuns: 1000 });
  });

  test('where equal lines make the diff ambiguous, a merge still loses no word', () => {
    const property = fc.property(baseWords, insertions, insertions, (words, ourEdits, theirEdits) => {
      const [base, ours, theirs] = versionsOf(words, ourEdits, theirEdits);
      const merged = merge(base, ours, theirs);
      fc.pre(merged !== null);
      expect(newWords(merged).sort()).toEqual([...newWords(ours), ...newWords(theirs)].sort());
      for (const side of [ours, theirs]) {
        expect(isSubsequence(splitWords(side).sort(), splitWords(merged).sort())).toBe(true);
      }
    });
    fc.assert(property, { numRuns: 1000 });
  });

  test('features that each add a name, a function and an entry give the same parts in any order of landing', () => {
    const file = (names) =>
      `import { ${['a', ...names].join(', ')} } from './a.js';\n\n${['a', ...names].map(fn).join('')}// end\n`;
    const orders = fc.shuffledSubarray(['b', 'c', 'd', 'e', 'f', 'g', 'h', 'i'], { minLength: 2 });
    const property = fc.property(orders, fc.array(fc.nat(), { minLength: 8 }), (order, starts) => {
      let branch = file([]);
      order.forEach((name, index) => {
        const seen = order.slice(0, starts[index] % (index + 1));
        branch = merge(file(seen), branch, file([...seen, name]));
      });
      expect(branch).toBe(file(order));
    });
    fc.assert(property);
  });
});
