import { expect, test } from 'vitest';
import { firstRows, pairRows, rowsOf } from '../../src/web/components/diff/hunks.js';
import { parseFiles } from '../../src/web/components/diff/parse.js';
import { TestRepository } from '../support/repository.js';

async function filesAfter(before: Record<string, string>, after: Record<string, string>) {
  const repository = await TestRepository.create(before);
  for (const [path, text] of Object.entries(after)) repository.write(path, text);
  await repository.git('add', '--all');
  await repository.git('commit', '--message', 'Change\n\n--- a/not-a-file\n@@ -1 +1 @@');
  return parseFiles(`${await repository.git('show')}\n`);
}

test('odd names, and lines that look like the headers of a patch, are read as they are', async () => {
  const names = ['a b/c d.txt', 'empty "one"', 'tab\there', '中文.md'];
  const files = await filesAfter(
    { 'a b/c d.txt': '-- a/x\n' },
    { [names[0]]: '++ b/x\ndiff --git a/y b/y\n', [names[1]]: '', [names[2]]: 'x\n', [names[3]]: '\0' },
  );
  expect(files.map(({ path }) => path)).toEqual(names);
  expect(files.map(({ kind }) => kind)).toEqual(['modify', 'add', 'add', 'add']);
  expect(rowsOf(files[0].hunks).map(({ content }) => content)).toEqual(['-- a/x', '++ b/x', 'diff --git a/y b/y']);
  expect(rowsOf(files[2].hunks)).toMatchObject([{ type: 'insert', lineNumber: 1 }]);
  expect(files[3].isBinary).toBe(true);
});

test('side by side, removed lines are paired with added lines, and no row is lost', async () => {
  const [{ hunks }] = await filesAfter({ f: 'a\nb\nc\nsame\nd\n' }, { f: 'A\nB\nsame\n' });
  const texts = (some) => rowsOf(some).map(({ content }) => content);
  expect(texts(hunks.map(pairRows))).toEqual(['a', 'A', 'b', 'B', 'c', 'same', 'd']);
  expect(texts(firstRows(hunks, 2))).toEqual(['a', 'b']);
});
