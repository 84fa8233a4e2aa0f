import {
  closeSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { requestSchema } from '../../src/inbox/format.js';
import { readHumans } from '../../src/inbox/read.js';
import { addRequest, writeBack } from '../../src/inbox/write-back.js';
import { HUMANS, SAMPLE } from '../support/humans.js';
import { TestRepository } from '../support/repository.js';

const ACCEPTED = { status: 'accepted', run: '运行-1' };
const accepted = (text) => text.replace(/"pending"/i, '"accepted",\n      "run": "运行-1"');

async function open(content) {
  const folder = new TestRepository();
  folder.write(HUMANS, content);
  const humans = await readHumans(folder.root);
  const write = (fields = ACCEPTED) => writeBack(folder.root, humans, new Map([[humans.entries[0], fields]]));
  return { ...humans, folder, write, path: join(folder.root, HUMANS) };
}

test.for([
  ['UTF-8', (text) => Buffer.from(text)],
  ['a BOM', (text) => Buffer.from(`\uFEFF${text}`)],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['UTF-16LE', (text) => iconv.encode(`\uFEFF${text}`, 'utf-16le')],
  ['UTF-16BE with no mark', (text) => iconv.encode(text, 'utf-16be')],
  ['GBK', (text) => iconv.encode(text, 'gb18030')],
  ['trailing commas', (text) => Buffer.from(text.replace(/(?<=["\]}])\n(?= *[\]}])/g, ',\n'))],
  ['other letter case', (text) => Buffer.from(text.replace('"high"', '"High"').replace('true', '"True"'))],
  ['Windows slashes', (text) => Buffer.from(text.replace('src/auth/login', String.raw`src\\auth\\login`))],
  ['Windows slashes, not escaped', (text) => Buffer.from(text.replace('src/auth/login', String.raw`src\auth\login`))],
])('a file with %s is read like the plain file, and is written back in the same format', async ([, save]) => {
  const { entries, people, problems, write, path } = await open(save(SAMPLE));

  expect(problems).toEqual([]);
  expect(requestSchema.parse(entries[0].fields)).toMatchObject({
    ...{
      id: 'req_001',
      priority: 'high',
      urgent: true,
      title: '登录验证方式调整',
      target_files: ['src/auth/login.py'],
    },
  });
  expect(people).toMatchObject([{ id: 'user001', name: '张三', avatar: '👤', current_focus: 'reviewing' }]);
  expect(await write()).toBe(true);
  expect(readFileSync(path)).toEqual(save(accepted(SAMPLE)));
});

test('a backslash in a path is never a tab or a line break', async () => {
  const { entries } = await open(
    String.raw`{"task_requests": [{"content": "a\nb", "target_files": "src\tools\new.py"}]}`,
  );
  expect(requestSchema.parse(entries[0].fields)).toMatchObject({ content: 'a\nb', target_files: ['src/tools/new.py'] });
});

test.for([
  ['{ "content": "x" }', '{ "content": "x", "status": "done" }'],
  ['{}', '{ "status": "done" }'],
  ['{\n\t"content": "x" // mine\n}', '{\n\t"content": "x", // mine\n\t"status": "done"\n}'],
  ['{\n  "content": "x", /* mine */\n}', '{\n  "content": "x", /* mine */\n  "status": "done",\n}'],
  ['{\n  "content": "x" }', '{\n  "content": "x",\n  "status": "done" }'],
])('a key that is added to %j follows the existing layout', async ([before, after]) => {
  const { write, folder } = await open(`{"task_requests": [${before}]}`);
  await write({ status: 'done' });
  expect(folder.read(HUMANS)).toBe(`{"task_requests": [${after}]}`);
});

test.for([
  [SAMPLE.replace('"req_001",', '"req_001"，'), '15:22: ， is a full-width comma; type , instead'],
  [SAMPLE.replace('"id": "req_001"', '"id"："req_001"'), '15:11: ： is a full-width colon; type : instead'],
  [SAMPLE.replace('"req_001"', '“req_001”'), '15:13: “ is a curly quote; type " instead'],
  [SAMPLE.replace('"req_001",', '"req_001"'), '16:7: a comma is missing before this'],
  [SAMPLE.slice(0, SAMPLE.indexOf('"from"')), '16:7: the file ends too early'],
  [SAMPLE.replace('"1.0"', '"2.0"'), '2:14: this Swarm reads version 1 only; upgrade it to read a newer file'],
  ['[]', '1:1: expected { "task_requests": [ … ] }'],
])('a broken file gives no entries, and reports the line and cause: %$', async ([content, problem]) => {
  expect(await open(content)).toMatchObject({ isBroken: true, entries: [], problems: [`${HUMANS}:${problem}`] });
});

test('an unknown key or a malformed entry is reported, and the valid entries are still read', async () => {
  const { entries, problems } = await open('{"task_request": [], "task_requests": ["fix it", {"content": "x"}]}');
  expect(entries).toHaveLength(1);
  expect(problems).toEqual([
    expect.stringContaining('did you mean "task_requests"?'),
    expect.stringContaining('an entry looks like'),
  ]);
});

test('each entry without an id gets a unique and stable id', async () => {
  const ids = async (...entries) =>
    (await open(JSON.stringify({ task_requests: entries }))).entries.map(({ id }) => id);
  const [first, second] = await ids({ content: 'x' }, { content: 'x' });
  expect(second).toBe(`${first}_2`);
  expect(await ids({ id: first, content: 'x' }, { content: 'x' })).toEqual([first, second]);
});

test('a change that was saved after the file was read is not overwritten', async () => {
  const { write, folder } = await open(SAMPLE);
  folder.write(HUMANS, `${SAMPLE}// more`);
  expect(await write()).toBe(false);
  expect(folder.read(HUMANS)).toBe(`${SAMPLE}// more`);
});

test('a save by an editor that opened the file before Swarm replaced it is not lost', async () => {
  const { write, folder, path } = await open(SAMPLE);
  const editor = openSync(path, 'r+');
  const writing = write();
  while (folder.read(HUMANS) === SAMPLE) await Promise.resolve();
  ftruncateSync(editor);
  writeSync(editor, '{ "mine": 1 }');
  closeSync(editor);

  expect(await writing).toBe(false);
  expect(folder.read(HUMANS)).toBe('{ "mine": 1 }');
});

test('a symlink to the file stays a symlink after a write', async () => {
  const { write, folder, path } = await open(SAMPLE);
  renameSync(path, join(folder.root, 'mine.json'));
  symlinkSync('../mine.json', path);
  await write();
  expect(lstatSync(path).isSymbolicLink()).toBe(true);
  expect(folder.read('mine.json')).toBe(accepted(SAMPLE));
});

test.for([
  ['the sample', SAMPLE],
  ['the sample with CRLF', SAMPLE.replaceAll('\n', '\r\n')],
  ['nothing', ''],
  ['a comment alone', '// mine'],
  ['an empty object', '{}'],
  ['no list', '{\n  "version": "1.0" // mine\n}'],
  ['null', '{ "task_requests": null }'],
  ['an empty list with a comment', '{\n  "task_requests": [\n    // mine\n  ]\n}'],
  ['a trailing comma', '{\n  "task_requests": [\n    { "content": "a" }, // mine\n  ]\n}'],
  ['a lone entry', '{ "task_requests": { "content": "a" } }'],
])('a request is added to %s only once, and the other content is kept', async ([, text]) => {
  const { folder, entries: before } = await open(text);
  const request = { id: 'new', content: 'Two\n  lines, "登录"', target_files: ['a.js'] };
  await addRequest(folder.root, request);
  await addRequest(folder.root, request);

  const { entries, problems } = await readHumans(folder.root);
  const [added, others] = [true, false].map((isNew) =>
    entries.filter(({ id }) => (id === 'new') === isNew).map(({ fields }) => fields),
  );
  expect([added, others, problems]).toEqual([[request], before.map(({ fields }) => fields), []]);
  const written = folder.read(HUMANS);
  expect(written.match(/\/\/.*/g)).toEqual(text.match(/\/\/.*/g));
  expect(/[^\r]\n/.test(written) && text.includes('\r')).toBe(false);
});

test('concurrent requests are all added, in the encoding of the file', async () => {
  const { folder } = await open(iconv.encode(SAMPLE, 'gb18030'));
  const ids = ['一', '二', '三', '四', '五'];
  await Promise.all(ids.map((id) => addRequest(folder.root, { id })));
  const { entries, source } = await readHumans(folder.root);
  expect([source.saved.encoding, entries.map(({ id }) => id)]).toEqual(['gb18030', expect.arrayContaining(ids)]);
});
