import { expect, test } from 'vitest';
import * as z from 'zod';
import { readEditableFiles } from '../../src/config/editable-files.js';
import { parseSettings } from '../../src/config/parse-document.js';
import { planFrom } from '../../src/config/settings-files.js';
import { pathProblem } from '../../src/core/paths/normalize.js';
import { overlaps } from '../../src/core/paths/overlap.js';
import { JsoncDocument } from '../../src/inbox/jsonc.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { TestRepository } from '../support/repository.js';

const TOO_DEEP = 'is nested deeper than the limit of 100 levels';
const parse = (text) => parseSettings(text, 'plan.yaml', z.unknown());
const lines = (length, line) => Array.from({ length }, (_, n) => `${line(n)}\n`).join('');

test.for([
  ['flow lists', (depth) => '['.repeat(depth) + ']'.repeat(depth)],
  ['flow mappings', (depth) => `${'{a: '.repeat(depth)}1${'}'.repeat(depth)}`],
  ['pairs in flow lists', (depth) => `${'[a: '.repeat(depth / 2)}${depth % 2 ? '[]' : 1}${']'.repeat(depth / 2)}`],
  ['block lists', (depth) => `${'- '.repeat(depth)}x`],
  ['block mappings', (depth) => lines(depth, (n) => `${' '.repeat(n)}a:`)],
  ['aliases', (depth) => `- &a0 x\n${lines(depth - 1, (n) => `- &a${n + 1} [*a${n}]`)}`],
  ['merge keys', (depth) => `- &a0 { k: 1 }\n${lines(depth - 2, (n) => `- &a${n + 1} { <<: *a${n} }`)}`],
])('YAML may have 100 levels of %s, and no more', ([, nested]) => {
  expect(parse(nested(100))).toBeTypeOf('object');
  for (const depth of [101, 5000]) expect(() => parse(nested(depth))).toThrow(TOO_DEEP);
});

test.for([
  [`tasks: ${'['.repeat(200_000)}`, `1:107: this ${TOO_DEEP}`],
  [`${'? '.repeat(200_000)}x`, `1:201: this ${TOO_DEEP}`],
  [`a: 1\n---\n${'['.repeat(200_000)}`, `3:101: this ${TOO_DEEP}`],
  ['a: 1\n---\nb: 2', '2:1: expected one document, and found a second'],
  ['tasks: &a [*a]', '1:12: the alias *a is inside the value that it refers to'],
  ['tasks: &a { <<: *a }', '1:17: the alias *a is inside the value that it refers to'],
  [`- &a x\n${lines(10_001, () => '- *a')}`, '10002:3: a file may have at most 10,000 aliases'],
  [`- &a0 { k: 1 }\n${lines(40, (n) => `- &a${n + 1} { <<: [*a${n}, *a${n}] }`)}`, 'aliases may repeat at most 10 MB'],
  [`- &a0 x\n${lines(40, (n) => `- &a${n + 1} [*a${n}, *a${n}]`)}`, 'aliases may repeat at most 10 MB'],
])('YAML that would overflow the stack or expand without end is refused with the cause: %#', ([text, message]) => {
  expect(() => parse(text)).toThrow(
    expect.objectContaining({ name: 'UserError', message: expect.stringContaining(message) }),
  );
});

test('each of 2,000 tasks can share values through aliases', () => {
  const shared = '- &task { prompt: &text x, files: [*text] }\n';
  const tasks = parse(shared + lines(1999, (n) => `- { <<: *task, id: ${n}, title: *text }`));
  expect(tasks.at(-1)).toEqual({ id: 1998, prompt: 'x', title: 'x', files: ['x'] });
});

test('humans.json may have 100 levels, and no more', () => {
  const open = (text) => new JsoncDocument(text, 'humans.json');
  expect(open('['.repeat(100) + ']'.repeat(100)).root.type).toBe('array');
  expect(() => open('['.repeat(101) + ']'.repeat(101))).toThrow(`humans.json:1:101: this ${TOO_DEEP}`);
  // The parser skips each `}`, and goes one level deeper with each `[`.
  expect(() => open('[},'.repeat(200_000))).toThrow(TOO_DEEP);
});

test.for(['.doc/humans.json', '.doc/swarm.yaml', '.doc/workflow/project_workflow.yaml'])(
  'deep nesting in %s is reported as a problem of that file',
  async (file) => {
    const folder = new TestRepository();
    folder.write(file, '{"a":'.repeat(200_000));
    expect((await readEditableFiles(new StateFolder(folder.root))).problems).toEqual([
      `${file}:1:501: this ${TOO_DEEP}`,
    ]);
  },
);

test('a plan from a program is refused if it is too deep or contains itself', () => {
  const circular = [];
  circular.push(circular, circular);
  for (const tasks of [circular, JSON.parse('['.repeat(200_000) + ']'.repeat(200_000))]) {
    expect(() => planFrom(tasks, [])).toThrow(`tasks: ${TOO_DEEP}`);
  }
});

test('the limit on the length of a path also limits the nesting of its braces', () => {
  const nested = (depth) => `${'{a,'.repeat(depth)}b${'}'.repeat(depth)}`;
  expect([pathProblem(nested(255)), overlaps(nested(255), 'b')]).toEqual([null, true]);
  expect(pathProblem(nested(200_000))).toBe('a path must be at most 1,024 characters');
  expect(pathProblem(`{${','.repeat(600)}${'{a,b}'.repeat(8)}${'{,}'.repeat(100)}`)).toBeNull();
});
