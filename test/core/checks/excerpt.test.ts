import { readdirSync, readFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { excerptOf, failedTestsIn, FailureExcerpt } from '../../../src/core/checks/excerpt.js';

const FOLDER = new URL('output/', import.meta.url);
const output = (name) => readFileSync(new URL(`${name}.txt`, FOLDER), 'utf8');
const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const NOISE = lines(1000, (index) => `copied file ${index} of the build`);

const NODE = { name: 'applies the discount', message: '+   total: 100', place: 'cart.test.mjs:362' };
const JEST = { name: 'cart › applies the discount', message: '+   "total": 100', place: 'cart.test.js:360' };
const VITEST = { name: 'cart.test.js > cart > applies the discount', message: 'to deeply equal', place: 'js:361' };
const PYTEST = {
  name: 'test_cart.py::test_applies_the_discount',
  heading: '_ test_applies_the_discount _',
  message: "{'total': 100} != {'total': 90}",
  place: 'test_cart.py:384',
};
const GO = { name: 'TestAppliesTheDiscount', message: 'total = 100, want 90', place: 'cart_test.go:485' };
const SUBTEST = { name: 'TestPrices/item_120', message: 'total = 100, want 90', place: 'table_test.go:13' };
const MAVEN = { name: 'shop.CartTest.appliesTheDiscount', message: 'but was: <100>', place: 'CartTest.java:83' };
const RUNS = {
  'node-tap': { ...NODE, totals: '# fail 1' },
  'node-spec': { ...NODE, totals: 'ℹ fail 1' },
  'node24-spec': { ...NODE, totals: 'ℹ fail 1' },
  jest: { ...JEST, totals: '1 failed, 339 passed' },
  'jest-verbose': { ...JEST, totals: '1 failed, 299 passed' },
  vitest: { ...VITEST, totals: '1 failed | 299 passed' },
  'vitest-verbose': { ...VITEST, totals: '1 failed | 299 passed' },
  pytest: { ...PYTEST, totals: '1 failed, 299 passed' },
  'pytest-verbose': { ...PYTEST, totals: '1 failed, 299 passed' },
  go: { ...GO, totals: 'FAIL\tshop/cart' },
  'go-verbose': { ...GO, totals: 'FAIL\tshop/cart' },
  'go-subtests': { ...SUBTEST, totals: 'FAIL\tshop/table' },
  'go-subtests-verbose': { ...SUBTEST, totals: 'FAIL\tshop/table' },
  'go-panic': { name: 'TestReadsFirstItem', message: 'out of range', place: 'test.go:7', totals: 'FAIL\tshop/crash' },
  cargo: {
    name: 'tests::t120_applies_the_discount',
    message: 'the total is wrong\n  left: 100\n right: 90',
    place: 'src/lib.rs:482',
    totals: '299 passed; 1 failed',
  },
  maven: { ...MAVEN, totals: 'Tests run: 300, Failures: 1' },
  'maven-quiet': { ...MAVEN, totals: 'Tests run: 300, Failures: 1' },
  'maven-junit4': {
    ...MAVEN,
    name: 'appliesTheDiscount(shop.CartTest)',
    message: 'but was:<100>',
    totals: 'Tests run: 300, Failures: 1',
  },
};

describe.each(Object.entries(RUNS))('%s', (file, { name, heading = name, message, place, totals }) => {
  const alone = output(file);
  const amongNoise = NOISE + alone + NOISE;

  test('the excerpt has the failed test, its message, its place and the totals', () => {
    for (const text of [alone, amongNoise, amongNoise.replaceAll('\n', '\r\n')]) {
      for (const part of [heading, message, place, totals]) expect(excerptOf(text, 12_000)).toContain(part);
    }
  });

  test('600 characters are enough for the name and the message, also from an excerpt', () => {
    for (const text of [alone, excerptOf(alone, 12_000), excerptOf(amongNoise, 12_000)]) {
      for (const part of [heading, message]) expect(excerptOf(text, 600)).toContain(part);
    }
  });

  test('only the test that failed is named', () => {
    expect(failedTestsIn(amongNoise)).toEqual([name]);
  });
});

test.each([
  ['tsc', "ts/cart.ts(1,14): error TS2322: Type 'string' is not assignable"],
  ['rustc', 'error[E0308]: mismatched types\n  --> src/lib.rs:32:5'],
  ['go-build', 'broken.go:4:9: undefined: price'],
  ['go-vet', 'broken.go:4:9: undefined: price'],
  ['javac', 'Cart.java:4: error: cannot find symbol\n    return price;'],
  ['maven-compile', 'Cart.java:[4,12] cannot find symbol\n  symbol:   variable price'],
  ['jest-crash', "Cannot find module './missing'"],
  ['pytest-crash', "No module named 'missing_prices'"],
])('the error of %s is kept, and names no test', (file, error) => {
  const text = NOISE + output(file) + NOISE;
  expect(excerptOf(excerptOf(text, 12_000), 600)).toContain(error);
  expect(failedTestsIn(text)).toEqual([]);
});

test.each(['node-tap-crash', 'node-spec-crash'])('%s: the reason for the crash of a test file is kept', (file) => {
  expect(excerptOf(NOISE + output(file) + NOISE, 600)).toContain('SyntaxError: Expected property name');
  expect(failedTestsIn(output(file))).toEqual(['/project/broken.test.mjs']);
});

test.each([
  ['node-tap-several', ['charges the card', 'reads order #7']],
  ['node-spec-several', ['charges the card', 'reads order #7']],
  ['pytest-several', ['test_several.py::TestPrices::test_parses[two - three]', 'test_several.py::test_reads_orders']],
])('%s: suites and expected failures are not named', (file, names) => {
  expect(failedTestsIn(output(file))).toEqual(names);
});

test('without its summary, pytest still gives short names', () => {
  const [text] = output('pytest-several').split('short test summary');
  expect(failedTestsIn(text)).toEqual(['test_reads_orders', 'TestPrices.test_parses[two - three]']);
});

test('tests that share an error show it, and only 20 of them are named', () => {
  const text = output('vitest-shared-error');
  expect(excerptOf(text, 600)).toMatch(/> reads row 1\n[^]*Error: the database is closed/);
  expect(failedTestsIn(text)).toEqual(Array.from({ length: 20 }, (_, at) => `shared.test.js > reads row ${at + 1}`));
});

test('of many failures, the first ones are kept whole', () => {
  const [failure] = /^ {2}● cart[^]*?:360:38\)\n/m.exec(stripVTControlCharacters(output('jest')));
  const numbered = (index) => failure.replace('● cart', `● cart ${index}`);
  const excerpt = excerptOf(`${lines(500, numbered)}the end\n`, 12_000);
  for (let index = 0; index < 10; index++) expect(excerpt).toContain(numbered(index));
  expect(excerpt).toMatch(/the end$/);
});

test('errors that passing tests print do not hide the failed test', () => {
  const printed = lines(500, (index) => `a${index}.ts(1,1): error TS1005: expected\nError: retry ${index} failed`);
  expect(excerptOf(printed + output('go') + printed, 600)).toContain(GO.message);
});

test('output that fits loses only its colours', () => {
  expect(excerptOf('\u001b[31m1%\r100%\u001b[0m\r\n\ndone', 100)).toBe('1%\r100%\r\n\ndone');
});

test('unknown output keeps both ends, and the lines that look like errors', () => {
  const passed = lines(300, (index) => `  ✓ reports TypeError: ${'x'.repeat(index % 50)} failed`);
  const excerpt = excerptOf(`start\n${passed}KeyError: 'price'\n  in cart\n${NOISE}end\n`, 4000);
  expect(excerpt).toMatch(/^start\n[^]*left out\]\nKeyError: 'price'\n {2}in cart\n[^]*left out\]\n[^]*\nend$/);
});

test('a short excerpt of unknown output is its end, and counts the lines that an earlier one left out', () => {
  const [marker, ...kept] = excerptOf(excerptOf(NOISE + NOISE, 12_000), 600).split('\n');
  expect(kept.at(-1)).toBe('copied file 999 of the build');
  expect(marker).toBe(`[${(2000 - kept.length).toLocaleString('en-US')} lines left out]`);
});

test('a progress bar leaves only its last state', () => {
  const progress = lines(2000, (index) => `sent ${index}`).replaceAll('\n', '\r');
  expect(excerptOf(`${progress}\ndone`, 600)).toBe('sent 1999\ndone');
});

test('a line that is longer than any string can be keeps its two ends', () => {
  const excerpt = new FailureExcerpt();
  const chunk = 'x'.repeat(2 ** 20);
  excerpt.add('start');
  for (let count = 0; count < 520; count++) excerpt.add(chunk);
  excerpt.add('end');
  expect(excerpt.toString()).toMatch(/^startx+…x+end$/);
});

test('a test is named even if its line is not finished', () => {
  expect(failedTestsIn('not ok 1 - adds an item')).toEqual(['adds an item']);
});

test('the limit holds, and neither the size of the chunks nor reading early changes the result', () => {
  const files = readdirSync(FOLDER).flatMap((file) => /^(.+)\.txt$/.exec(file)?.[1] ?? []);
  const cases = [fc.constantFrom(...files), fc.integer({ min: 2, max: 13_000 }), fc.integer({ min: 1, max: 300 })];
  fc.assert(
    fc.property(...cases, (file, limit, size) => {
      const text = output(file).replaceAll('\n', '\r\n');
      const excerpt = new FailureExcerpt(limit);
      for (let start = 0; start < text.length; start += size) {
        excerpt.add(text.slice(start, start + size));
        if (start === 50 * size) expect(excerpt.toString().length).toBeLessThanOrEqual(limit);
      }
      expect(excerpt.toString()).toBe(excerptOf(text, limit));
      expect(excerpt.toString().length).toBeLessThanOrEqual(limit);
      expect(excerpt.failedTests).toEqual(failedTestsIn(text));
    }),
  );
});
