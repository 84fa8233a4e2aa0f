import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeChange } from '../../src/git/merge-ladder.js';
import { Repository } from '../../src/git/repository.js';
import { TestRepository } from '../support/repository.js';

const OPTIMISTIC = { isOptimistic: true, checks: ['true'] };
const lines = (...numbers) => numbers.map((number) => `line ${number}\n`).join('');

/** A side is a map of paths to contents, in which null deletes a file, or a function that edits the checkout. */
async function commitOn(checkout, parent, side) {
  await checkout.git('checkout', '--quiet', '--detach', parent);
  if (typeof side === 'function') await side(checkout);
  for (const [path, content] of Object.entries(side)) {
    if (content === null) rmSync(join(checkout.root, path));
    else checkout.write(path, content);
  }
  await checkout.git('add', '--all');
  await checkout.git('commit', '--quiet', '--message', 'A side');
  return checkout.git('rev-parse', 'HEAD');
}

async function merge(files, ours, theirs, { config = {}, regenerate = undefined, ...settings } = {}) {
  const checkout = await TestRepository.create(files);
  for (const entry of Object.entries(config)) await checkout.git('config', ...entry);
  const base = await checkout.git('rev-parse', 'HEAD');
  const onto = await commitOn(checkout, base, ours);
  const request = { ...OPTIMISTIC, ...settings, base, commit: await commitOn(checkout, base, theirs) };
  const result = await mergeChange(await Repository.containing(checkout.root), request, onto, regenerate);
  const options = { cwd: checkout.root, encoding: 'latin1', stripFinalNewline: false };
  const read = async (path) => (await execa('git', ['show', `${result.tree}:${path}`], options)).stdout;
  return { ...result, read, checkout };
}

const bothAppend = (path, settings?, files = {}) =>
  merge({ [path]: 'a\n', ...files }, { [path]: 'a\nb\n' }, { [path]: 'a\nc\n' }, settings);

test('insertions are merged only with optimistic leases, and only with checks unless the file is a changelog', async () => {
  const merged = await bothAppend('code.js');
  expect([merged.merged, await merged.read('code.js')]).toEqual([[{ path: 'code.js', by: 'insertions' }], 'a\nb\nc\n']);
  expect((await bothAppend('code.js', { checks: [] })).conflicts).toEqual(['code.js']);
  expect(await (await bothAppend('CHANGELOG.md', { checks: [] })).read('CHANGELOG.md')).toBe('a\nb\nc\n');
  expect((await bothAppend('CHANGELOG.md', { isOptimistic: false })).conflicts).toEqual(['CHANGELOG.md']);
});

test('CRLF, an unknown encoding and an odd file name pass unchanged', async () => {
  const path = '文 "档"\t.txt';
  const gbk = (...parts) => ({ [path]: Buffer.from(['\xb5\xc7\r\n', ...parts].join(''), 'latin1') });
  const merged = await merge(gbk(), gbk('\xc2\xbc\r\n'), gbk('\x81\x5c\r\n'));
  expect(await merged.read(path)).toBe('\xb5\xc7\r\n\xc2\xbc\r\n\x81\x5c\r\n');
});

test('insertions follow a file that one side renamed and the other made executable', async () => {
  const text = lines(1, 2, 3, 4, 5, 6);
  const executable = (checkout) => {
    checkout.write('old.sh', `${text}c\n`);
    chmodSync(join(checkout.root, 'old.sh'), 0o755);
  };
  const merged = await merge({ 'old.sh': text }, { 'old.sh': null, 'new.sh': `${text}b\n` }, executable);
  expect(await merged.read('new.sh')).toBe(`${text}b\nc\n`);
  expect(await merged.checkout.git('ls-tree', '--format=%(objectmode) %(path)', merged.tree)).toBe('100755 new.sh');
});

const huge = lines(1).repeat(1_500_000);
test.for([
  ['a binary file', { f: '\0\n' }, { f: '\0\nb\n' }, { f: '\0\nc\n' }],
  ['a file marked as binary', { f: 'a\n', '.gitattributes': 'f -merge\n' }, { f: 'a\nb\n' }, { f: 'a\nc\n' }],
  ['a huge file', { f: huge }, { f: `${huge}b\n` }, { f: `${huge}c\n` }],
  ['a deleted file', { f: 'a\n', g: '' }, { f: null }, { f: 'a\nc\n' }],
  ['a file that both sides create', { g: '' }, { f: 'b\n' }, { f: 'c\n' }],
  ['a counter that both sides raise', { f: 'n = 0\n' }, { f: 'n = 1\n' }, { f: 'n = 1\n' }],
  [
    'a counter in a renamed file',
    { g: `n = 0\n${lines(1, 2, 3)}` },
    { g: null, f: `n = 1\n${lines(1, 2, 3)}` },
    { g: `n = 1\n${lines(1, 2, 3)}` },
  ],
])('%s goes back to the agent', async ([, files, ours, theirs]) => {
  expect((await merge(files, ours, theirs)).conflicts).toEqual(['f']);
});

test('a file that the two sides rename differently goes back to the agent', async () => {
  const text = lines(1, 2, 3);
  expect((await merge({ f: text }, { f: null, g: text }, { f: null, h: text })).conflicts).toEqual(['f', 'g', 'h']);
});

test("the user's merge driver comes first, and insertions are tried if it gives up", async () => {
  const files = { '.gitattributes': 'f merge=mine\n' };
  const merged = await bothAppend('f', { config: { 'merge.mine.driver': 'echo mine > %A' } }, files);
  expect([merged.merged, await merged.read('f')]).toEqual([[], 'mine\n']);
  expect(await (await bothAppend('f', { config: { 'merge.mine.driver': 'exit 1;' } }, files)).read('f')).toBe(
    'a\nb\nc\n',
  );
});

test('a generated file is made again, unless it is all that the task changed or the command fails', async () => {
  const jobs = [];
  const settings = (isWorking) => ({
    generators: { '*.lock': 'make lock' },
    regenerate: (job) => jobs.push(job.commands) && (isWorking ? job.tree : { reason: 'failed' }),
  });
  const [files, ours] = [{ 'a.lock': '0\n' }, { 'a.lock': '1\n' }];
  const merged = await merge(files, ours, { 'a.lock': '2\n', source: '' }, settings(true));
  expect([merged.merged, await merged.read('a.lock')]).toEqual([[{ path: 'a.lock', by: 'regenerate' }], '1\n']);
  expect((await merge(files, ours, { 'a.lock': '2\n', source: '' }, settings(false))).conflicts).toEqual(['a.lock']);
  expect((await merge(files, ours, { 'a.lock': '2\n' }, settings(true))).conflicts).toEqual(['a.lock']);
  expect(jobs).toEqual([['make lock'], ['make lock']]);
});

test('no update is lost, whatever the order of landing', async () => {
  const EDITS = {
    count: (text) => text.replace(/(?<=count = )\d+/, (count) => Number(count) + 1),
    name: (text, id) => text.replace(' } from', `, name_${id} } from`),
    block: (text, id) => `${text}\nblock_${id}() {\n  run();\n}\n`,
  };
  const start = "import { a } from 'a';\n\nconst count = 0;\n\nfirst() {\n  run();\n}\n";
  const checkout = await TestRepository.create({ f: start });
  const [repository, root] = [await Repository.containing(checkout.root), await checkout.git('rev-parse', 'HEAD')];
  const task = fc.record({ edits: fc.subarray(Object.keys(EDITS), { minLength: 1 }), startedAt: fc.nat() });

  const property = fc.asyncProperty(fc.array(task, { minLength: 2, maxLength: 5 }), async (tasks) => {
    const tips = [root];
    for (const [id, { edits, startedAt }] of tasks.entries()) {
      const landFrom = async (base) => {
        const f = edits.reduce((text, edit) => EDITS[edit](text, id), `${await checkout.show(base, 'f')}\n`);
        const commit = await commitOn(checkout, base, { f });
        return (await mergeChange(repository, { ...OPTIMISTIC, base, commit }, tips.at(-1))).tree;
      };
      const merged = await landFrom(tips[startedAt % tips.length]);
      // Only the counter can need an agent, which then does its task again on the newest tip.
      if (merged === null) expect(edits).toContain('count');
      tips.push(await repository.commitTree(merged ?? (await landFrom(tips.at(-1))), [tips.at(-1)], 'Landed'));
    }
    const inTurn = tasks.reduce((text, { edits }, id) => edits.reduce((t, edit) => EDITS[edit](t, id), text), start);
    expect(`${await checkout.show(tips.at(-1), 'f')}\n`).toBe(inTurn);
  });
  await fc.assert(property, { numRuns: 20 });
});
