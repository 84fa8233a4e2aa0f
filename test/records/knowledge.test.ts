import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeRecord } from '../../src/files/doc-folder.js';
import { readSharedNotes } from '../../src/records/knowledge.js';
import { scratchFolder, TestRepository } from '../support/repository.js';

function shared(files) {
  const folder = new TestRepository();
  for (const [name, text] of Object.entries(files)) folder.write(`.doc/shared/${name}`, text);
  return Object.assign(folder, {
    notes: (limit = 2000) => readSharedNotes(folder.root, { run: 'own', limits: { shared: limit } }),
  });
}
const PNG = 'iVBORw0KGgoAAAANSUhEUg==';
const decision = (run) => `---\nrun: ${run}\n---\nDecided in ${run}`;

test("conventions come first, then notes, then other runs' decisions, newest first", async () => {
  const { conventions, knowledge } = await shared({
    'conventions/style.md': 'Tabs.',
    'conventions/.style.md.swp': 'junk',
    'knowledge_base/logo.png': Buffer.from(PNG, 'base64'),
    'knowledge_base/zones/db.md': 'One database.',
    ...Object.fromEntries(
      ['old', 'new', 'own'].map((run, index) => [`knowledge_base/decisions/${index}.md`, decision(run)]),
    ),
  }).notes();
  expect([...conventions, ...knowledge].map(({ text }) => text)).toEqual([
    'Tabs.',
    'One database.',
    'Decided in new',
    'Decided in old',
  ]);
});

test('shared notes stay within the size limit, a long file leaves room for the next, and omitted files are listed', async () => {
  const folder = shared(
    Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`conventions/${name}.md`, name.repeat(5000)])),
  );
  const { conventions, leftOut } = await folder.notes();
  expect(conventions.map(({ text }) => text.length)).toEqual([1500, 363]);
  expect(leftOut).toEqual(['conventions/c.md', 'conventions/d.md']);
  expect(await folder.notes(0)).toEqual({ conventions: [], knowledge: [], leftOut: [] });
});

test('a symlink in a clone cannot redirect a read or a write to outside the repository', async () => {
  const [folder, outside] = [shared({ 'conventions/a.md': 'Mine' }), new TestRepository(scratchFolder())];
  writeFileSync(join(outside.root, 'key'), 'secret');
  symlinkSync(join(outside.root, 'key'), join(folder.root, '.doc/shared/conventions/b.md'));
  symlinkSync(join(outside.root, 'key'), join(folder.root, '.doc/task_queue.json'));
  symlinkSync(outside.root, join(folder.root, '.doc/cache'));

  expect((await folder.notes()).conventions).toEqual([{ name: 'conventions/a.md', text: 'Mine' }]);
  await writeRecord(folder.root, '.doc/task_queue.json', '{}');
  await expect(writeRecord(folder.root, '.doc/cache/key', '{}')).rejects.toThrow('.doc/cache is a link that leads out');
  expect(outside.read('key')).toBe('secret');
});
