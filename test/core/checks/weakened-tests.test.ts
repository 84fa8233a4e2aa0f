import { describe, expect, test } from 'vitest';
import { isTestFile, weakenedTests } from '../../../src/core/checks/weakened-tests.js';
import { TestRepository } from '../../support/repository.js';

/** `after` holds all the files that remain. */
async function weakenedBy(before, after) {
  const repository = await TestRepository.create(before);
  await repository.git('rm', '-r', '--quiet', '.');
  await repository.commit({ 'README.md': 'A shop\n', ...after });
  return weakenedTests(await repository.git('diff-tree', '-p', '-M', '--unified=3', 'HEAD^', 'HEAD'));
}

const ADD = 'cart.add(apple, 2)';
const TOTAL = 'check(invoice.total, 90)';
const LANGUAGES = {
  JavaScript: {
    file: 'test/cart.test.js',
    wrap: (tests) => `describe('cart', () => {\n${tests}});\n`,
    one: (name, body) => `  it('${name}', () => {\n    ${body};\n  });\n\n`,
    skips: [
      ['it(', 'it.skip('],
      ['it(', 'xit('],
      ['it(', 'it.skipIf(isWindows())('],
      [/it\([^]*/, "it.todo('test_total');\n"],
      [/it\([^]*/, "it('test_total');\n"],
      ['() =>', '{ skip: true }, () =>'],
      ['() =>', "{\n    todo: 'later',\n  }, () =>"],
      ["it('test_total', ", "it.skip(\n    'test_total',\n    "],
      ['check', 'this.skip();\n    check'],
      [/^(?=.)/gm, '// '],
      [/[^]+/, '/*\n$&*/\n'],
    ],
  },
  Python: {
    file: 'test_cart.py',
    wrap: (tests) => `class TestCart:\n${tests}`,
    one: (name, body) => `    def ${name}(self):\n        ${body}\n\n`,
    skips: [
      ['def', '@pytest.mark.skip\n    def'],
      ['def', '@pytest.mark.skipif(\n        WINDOWS,\n        reason="slow",\n    )\n    def'],
      ['def', '@pytest.mark.xfail(strict=False)\n    def'],
      ['def', '@unittest.skip("slow")\n    def'],
      ['check', 'pytest.skip("slow")\n        check'],
      ['check', 'self.skipTest("slow")\n        check'],
      [/^(?=.)/gm, '# '],
    ],
  },
  Go: {
    file: 'cart_test.go',
    name: 'Test_total',
    wrap: (tests) => `package cart\n\n${tests}`,
    one: (name, body) => `func T${name.slice(1)}(t *testing.T) {\n\t${body}\n}\n\n`,
    skips: [
      ['check', 't.Skip("slow")\n\tcheck'],
      ['check', 'if testing.Short() {\n\t\tt.SkipNow()\n\t}\n\tcheck'],
    ],
  },
  Rust: {
    file: 'src/cart.rs',
    wrap: (tests) => `#[cfg(test)]\nmod tests {\n${tests}}\n`,
    one: (name, body) => `    #[test]\n    fn ${name}() {\n        ${body};\n    }\n\n`,
    skips: [
      ['fn', '#[ignore]\n    fn'],
      ['#[test]', '#[ignore = "slow"]\n    #[test]'],
      ['#[test]', '// #[test]'],
    ],
  },
  JUnit: {
    file: 'src/test/java/CartTest.java',
    wrap: (tests) => `class CartTest {\n${tests}}\n`,
    one: (name, body) => `  @Test\n  void ${name}() {\n    ${body};\n  }\n\n`,
    skips: [
      ['@Test', '@Disabled("slow")\n  @Test'],
      ['@Test', '@Test @Ignore'],
    ],
  },
  RSpec: {
    file: 'spec/cart_spec.rb',
    wrap: (tests) => `RSpec.describe Cart do\n${tests}end\n`,
    one: (name, body) => `  it '${name}' do\n    ${body}\n  end\n\n`,
    skips: [
      ['it ', 'xit '],
      [' do', ', skip: true do'],
      ['check', "pending 'slow'\n    check"],
    ],
  },
};

describe.each(Object.entries(LANGUAGES))('%s', (_, { file, name = 'test_total', wrap, one, skips }) => {
  const [add, total] = [one('test_add', ADD), one('test_total', TOTAL)];
  const change = (before, after) => weakenedBy({ [file]: wrap(before) }, { [file]: wrap(after) });

  test('a deleted test is named, even if another one is added', async () => {
    const other = one('test_shipping', 'send(parcel).await_delivery()');
    expect(await change(total + add, add + other)).toEqual([{ file, test: name, how: 'deleted' }]);
  });

  test.each(skips)('replacing %s with %j switches a test off, unless the test is new', async (from, to) => {
    const skipped = total.replace(from, to);
    expect(await change(total + add, skipped + add)).toEqual([{ file, test: name, how: 'disabled' }]);
    expect(await change(add, skipped + add)).toEqual([]);
    expect(await change(skipped + add, total + add)).toEqual([]);
  });

  test('a test may be reworded, or moved to another file', async () => {
    expect(await change(add + total, add + one('test_sums_the_prices', TOTAL))).toEqual([]);
    const moved = { [file]: wrap(add), [`more/${file}`]: wrap(one('test_sum', TOTAL)) };
    expect(await weakenedBy({ [file]: wrap(add + total) }, moved)).toEqual([]);
  });
});

const { file, one, wrap } = LANGUAGES.JavaScript;
const SUITE = wrap(one('adds', ADD) + one('sums', TOTAL));
const edit = (before, after, path = file) => weakenedBy({ [path]: before }, { [path]: after });

test('a deleted test file is reported once, whatever its path or language', async () => {
  const files = { 'test/a "b" é.test.js': SUITE, 'test/cart_test.exs': 'test "adds" do\nend\n' };
  expect(await weakenedBy(files, {})).toEqual(Object.keys(files).map((file) => ({ file, test: null, how: 'deleted' })));
});

test('helpers and fixtures may be deleted', async () => {
  const files = { 'tests/conftest.py': 'x = 1\n', 'helpers_test.go': 'package a\n', 'test/fixtures/a.test.js': SUITE };
  expect(await weakenedBy(files, {})).toEqual([]);
});

test('when a deleted file is only partly moved, the tests that are lost are named', async () => {
  const other = one('ships', 'send(parcel)').repeat(9);
  const before = { [file]: SUITE, 'b.test.js': wrap(other) };
  const after = { 'b.test.js': wrap(other + one('adds', ADD)) };
  expect(await weakenedBy(before, after)).toEqual([{ file, test: 'sums', how: 'deleted' }]);
});

test('a file may be renamed, but not to a name that no runner finds', async () => {
  expect(await weakenedBy({ [file]: SUITE }, { 'src/basket.spec.ts': SUITE })).toEqual([]);
  expect(await weakenedBy({ [file]: SUITE }, { [`${file}.bak`]: SUITE })).toEqual([
    { file, test: null, how: 'disabled' },
  ]);
});

test('a skipped suite is named in place of its tests', async () => {
  expect(await edit(SUITE, SUITE.replace('describe', 'describe.skip'))).toEqual([
    { file, test: 'cart', how: 'disabled' },
  ]);
});

test('an added `.only` or a mark on the whole file switches off tests that have no name in the patch', async () => {
  expect(await edit(SUITE, SUITE.replace('it(', 'it.only('))).toEqual([{ file, test: null, how: 'disabled' }]);
  const python = `def test_total():\n    ${TOTAL}\n`;
  const marked = `pytestmark = pytest.mark.skip\n${python}`;
  expect(await edit(python, marked, 'test_a.py')).toEqual([{ file: 'test_a.py', test: null, how: 'disabled' }]);
  expect(await weakenedBy({ 'a.py': 'x = 1\n' }, { 'test_a.py': marked })).toEqual([]);
});

test('a skip deep inside a long test is found', async () => {
  const go = `func TestTotal(t *testing.T) {\n${'\tprepare()\n'.repeat(9)}\t${TOTAL}\n}\n`;
  expect(await edit(go, go.replace('check', 't.Skip()\n\tcheck'), 'a_test.go')).toEqual([
    { file: 'a_test.go', test: 'TestTotal', how: 'disabled' },
  ]);
});

test.each([
  ['a title that mentions a skip', "'sums'", "'sums, { skip: true } or it.only('"],
  ['an option that skips nothing', "'sums',", "'sums', { skip: false },"],
  ['a method of the same name', TOTAL, 'cursor.skip(2)'],
  ['source code in a string', 'describe', "const source = `\nit.only('a', () => {});\n`;\ndescribe"],
  ['a new title with wrapped parameters', "'sums', () =>", "'computes what is due', ({\n    invoice,\n  }) =>"],
  ['a test that becomes a suite', /it\('sums'[^]*?;/, "describe('sums', () => {\n    it('rounds', round);"],
])('%s is no alarm', async (_, from, to) => {
  expect(await edit(SUITE, SUITE.replace(from, to))).toEqual([]);
});

test('tests may become rows of a table', async () => {
  const table = "test.each([\n  ['adds an item', 1],\n  ['sums the prices', 2],\n])('%s', run);\n";
  expect(await edit(one('adds an item', ADD) + one('sums the prices', TOTAL), table)).toEqual([]);
});

test('a test file is known by its name or its folder', () => {
  const tests = ['a.test.ts', 'src/a.spec.jsx', 'test_a.py', 'a_test.go', 'tests/a.rs', 'ATest.java', 'spec/a_spec.rb'];
  const others = ['src/latest.ts', 'contest/a.py', 'src/lib.rs', 'test/data.json', 'testdata/a_test.go', 'Audit.java'];
  expect([...tests, ...others].filter(isTestFile)).toEqual(tests);
});
