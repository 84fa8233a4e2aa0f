import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contains, covers, overlaps } from '../../../src/core/paths/overlap.js';

test.for([
  ['src', 'src/a.ts'],
  ['src/**', 'src/lib/deep/a.ts'],
  ['src/*.ts', 'src/a.*'],
  ['**/*.md', 'docs'],
  ['README.md', 'readme.MD'],
  ['caf\u00e9.md', 'cafe\u0301.md'],
  ['src/{a,b}.ts', 'src/b.ts'],
  ['app/(auth)/[id].tsx', 'app/(auth)/[id].tsx'],
  ['app/(auth)/*.tsx', 'app/(auth)/page.tsx'],
  ['next.js', 'next.js/app/page.tsx'],
  ['**', '.github/ci.yml'],
])('%s overlaps %s', ([a, b]) => {
  expect([overlaps(a, b), overlaps(b, a)]).toEqual([true, true]);
});

test.for([
  ['src', 'src2/a.ts'],
  ['src/a.ts', 'src/a.tsx'],
  ['src/*.ts', 'src/*.css'],
  ['src/*.ts', 'src/lib/a.ts'],
  ['**/*.md', 'src/a.ts'],
  ['src/{a,b}.ts', 'src/c.ts'],
  ['src/**', 'test/**'],
])('%s does not overlap %s', ([a, b]) => {
  expect([overlaps(a, b), overlaps(b, a)]).toEqual([false, false]);
});

test('two patterns overlap if they match the same file', () => {
  const pathOf = (names, maxLength) =>
    fc.array(fc.constantFrom(...names), { minLength: 1, maxLength }).map((segments) => segments.join('/'));
  const names = ['a', 'A', 'ab', 'a.ts', 'b.md'];
  const pattern = pathOf([...names, '*', '**', '**', 'a*', '*b', '*.ts', '?', '[ab]', '{a,b.md}'], 3);
  const files = fc.array(pathOf(names, 4), { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(pattern, pattern, files, (a, b, files) => {
      const shared = files.filter((file) => covers(a, file) && covers(b, file));
      expect(overlaps(a, b) ? [] : shared).toEqual([]);
      expect(overlaps(a, b)).toBe(overlaps(b, a));
    }),
    { numRuns: 3000 },
  );
});

test('a protected path also protects the paths below it, in any letter case', () => {
  expect(contains('.doc', '.DOC/swarm.yaml')).toBe(true);
  expect(contains('conf.d', 'conf.d/site')).toBe(true);
  expect(contains('.doc', '.docs/index.md')).toBe(false);
});

test('the overlap check finishes for a pattern with many globstars', () => {
  expect(overlaps(`${'**/a/'.repeat(40)}x.ts`, `${'a/'.repeat(80)}y.ts`)).toBe(false);
});
