import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { httpError, inOrder, scriptedModel, text, tool } from '../../support/model/server.js';
import { scratchFolder } from '../../support/repository.js';
import { withEnvironment, workbench } from '../../support/turns.js';

async function setUp(script, { agent = {}, provider = {}, files = undefined } = {}) {
  const model = await scriptedModel(script);
  const models = { providers: { own: { base_url: model.url, ...provider } }, fallbacks: ['own/m1', 'own/m2'] };
  const bench = await workbench({ agents: [{ id: 'a', adapter: 'model', ...agent }], models }, files);
  return { model, ...bench, results: () => model.conversations.at(-1).results };
}

const json = (name, input) => text(JSON.stringify({ name, arguments: input }));
const WRITE = { path: 'a.txt', content: 'x' };

test('the model agent lists, searches, reads page by page, and edits files', async () => {
  const files = { 'src/long.txt': 'line\n'.repeat(3000), 'src/crlf.js': 'let a = 1;\r\nlet b = 1;\r\n' };
  const edit = (old_text) => tool('edit', { path: 'src/crlf.js', old_text, new_text: 'let a = "$&";\nlet b' });
  const steps = [
    tool('read', { path: 'src' }),
    tool('search', { pattern: 'let (b|c)' }),
    tool('read', { path: 'src/long.txt' }),
    tool('read', { path: 'src/long.txt', line: '3000' }),
    ...['= 1', 'let c', 'let a = 1;\nlet b'].map(edit),
  ];
  const { take, results, repository } = await setUp(() => steps, { files });

  expect((await take('Work.')).failure).toBeNull();
  expect(results()).toEqual([
    'crlf.js\nlong.txt',
    expect.stringContaining('src/crlf.js:2:let b = 1;'),
    expect.stringMatching(/line\n\[There is more\. Read on from line 2401\.\]$/),
    'line\n',
    expect.stringContaining('2 times'),
    expect.stringContaining('old_text is not in src/crlf.js'),
    'Edited src/crlf.js.',
  ]);
  expect(repository.read('src/crlf.js')).toBe('let a = "$&";\r\nlet b = 1;\r\n');
});

test.for([
  '../outside.txt',
  'OUTSIDE/secret.txt',
  'link/secret.txt',
  'link/new/file.txt',
  'dangling',
  '.git/config',
  'sub/.GIT/x',
])('every file tool refuses the path %s', async (written) => {
  const outside = scratchFolder();
  const path = written.replace('OUTSIDE', outside);
  const steps = [
    tool('read', { path }),
    tool('search', { path, pattern: '.' }),
    tool('edit', { path, old_text: 'secret', new_text: '' }),
    tool('write', { path, content: 'x' }),
  ];
  const { take, results, repository } = await setUp(() => steps);
  writeFileSync(join(outside, 'secret.txt'), 'secret');
  symlinkSync(outside, join(repository.root, 'link'));
  symlinkSync(join(outside, 'new.txt'), join(repository.root, 'dangling'));

  await take('Work.');
  expect(results()).toEqual(
    Array(4).fill(expect.stringMatching(/^Error: .* (is outside the repository|belongs to git)/)),
  );
  expect(readFileSync(join(outside, 'secret.txt'), 'utf8')).toBe('secret');
});

test("the agent's shell has no API key, and a key in a file is redacted for the model", async () => {
  withEnvironment({ DEEPSEEK_API_KEY: 'secret-of-deepseek' });
  const steps = [
    tool('run', { command: 'echo "key: ${DEEPSEEK_API_KEY:-none}"' }),
    tool('read', { path: '.env' }),
    tool('write', WRITE),
  ];
  const { take, results } = await setUp(() => steps, { files: { '.env': 'KEY=secret-of-deepseek' } });
  await take('Work.');
  expect(results().slice(0, 2)).toEqual(['key: none\n[The command exited with code 0.]', 'KEY=[DEEPSEEK_API_KEY]']);
});

test('the agent cannot overwrite a file that it has not seen', async () => {
  const write = (content) => tool('write', { path: 'README.md', content });
  const { take, results, repository } = await setUp(() => [write('Made up'), write('A shop, and more')]);
  await take('Work.');
  expect(results()).toEqual([expect.stringMatching(/^Error: Not written.*\nA shop\n$/), 'Wrote README.md.']);
  expect(repository.read('README.md')).toBe('A shop, and more');
});

test('an invalid tool call gets an error that explains the problem', async () => {
  const { take, results } = await setUp(() => [
    tool('writ', WRITE),
    tool('write', { path: 'a.txt' }),
    tool('write', 'a.txt'),
    tool('Write', WRITE),
  ]);
  expect((await take('Work.')).failure).toBeNull();
  expect(results()).toEqual([
    'Error: unknown tool "writ"; did you mean "write"?',
    'Error: Bad arguments. content: is missing; expected text',
    expect.stringContaining('Error: Bad arguments. expected a mapping'),
    'Wrote a.txt.',
  ]);
});

test.for([
  [
    'writes its call as text',
    [text(`Sure!\n<tool_call>\n${JSON.stringify({ name: 'write', arguments: WRITE })}\n</tool_call>`), text('Done.')],
  ],
  ['writes a call in a shape of its own', [text(JSON.stringify({ tool: 'write', ...WRITE })), text('Done.')]],
  [
    'describes the work instead of doing it',
    [text('Put x in a.txt.'), json('write', WRITE), json('finish', { reply: 'Done.' })],
  ],
  [
    'is on a server that has no tools',
    [
      httpError(400, { message: 'm1 does not support tools' }),
      json('write', WRITE),
      json('finish', { reply: 'Done.' }),
    ],
  ],
  ['is cut off', [text('A very long', 'truncated'), tool('write', WRITE), text('Done.')]],
  ['repeats a call', [tool('write', WRITE), tool('write', WRITE), text('Done.')]],
])('a model that %s still completes its task', async ([, steps]) => {
  const { take, changes } = await setUp(inOrder(...steps), { agent: { model: 'own/m1' } });
  expect(await take('Work.')).toMatchObject({ failure: null, reply: 'Done.' });
  expect(await changes()).toBe('?? a.txt');
});

test('a model that can only answer in JSON gets a schema with only the allowed tools', async () => {
  const { take, model } = await setUp(inOrder(json('write', WRITE), json('finish', {})), {
    agent: { permissions: 'edits' },
    provider: { tools: 'json' },
  });
  await take('Work.');
  const { tools, schema, body } = model.conversations[1];
  expect(tools).toEqual([]);
  expect(schema.anyOf.flatMap(({ properties }) => properties.name.enum)).toEqual([
    'read',
    'search',
    'edit',
    'write',
    'finish',
  ]);
  expect(body.messages.at(-1)).toEqual({ role: 'user', content: 'Result of write:\nWrote a.txt.' });
});

test('the tool loop has a step limit, and stops earlier when it makes no progress', async () => {
  const busy = await setUp(() => ['a', 'b', 'c', 'd'].map((path) => tool('write', { path, content: 'x' })), {
    agent: { steps: 3 },
  });
  expect((await busy.take('Work.')).failure).toMatchObject({
    kind: 'failed',
    reason: 'had not finished after 3 steps',
  });

  const stuck = await setUp(() => Array(60).fill(tool('read', { path: 'README.md' })));
  expect((await stuck.take('Work.')).failure.reason).toBe('stopped making progress');
  expect(stuck.model.conversations).toHaveLength(6);
});

test('a prose reply in a meeting is followed by a model call that enforces the schema', async () => {
  const { take, model } = await setUp(({ schema }) => [text(schema ? '{"verdict": "accept"}' : 'Looks fine to me.')]);
  const schema = { type: 'object', properties: { verdict: { type: 'string' } }, required: ['verdict'] };
  expect((await take('Review.', { kind: 'review', schema })).reply).toBe('{"verdict": "accept"}');
  expect(model.conversations.map(({ tools }) => tools)).toEqual([['read', 'search'], []]);
});

test('old tool results are dropped when the context overflows', async () => {
  const files = { one: '1'.repeat(9000), two: '2'.repeat(9000) };
  const script = ({ body }) =>
    JSON.stringify(body).length > 18_000
      ? Array(3).fill(httpError(400, { message: 'exceeds the context size' }))
      : [tool('read', { path: 'one' }), tool('read', { path: 'two' }), tool('write', WRITE)];
  const { take, model } = await setUp(script, { files, agent: { model: 'own/m1' } });
  expect((await take('Work.')).failure).toBeNull();
  expect(model.conversations[3].results).toEqual(['(left out to save room)', files.two]);
});

test('another route takes over in the middle of a turn, and gets the earlier tool results', async () => {
  const { take, model } = await setUp(({ model }) =>
    model === 'm1' ? [tool('write', WRITE), httpError(429)] : [text('Done.')],
  );
  const { failure, calls } = await take('Work.');
  expect(failure).toBeNull();
  expect(calls.map(({ route }) => route)).toEqual(['own/m1', 'own/m2']);
  expect(model.conversations.at(-1).body.messages.at(-1).content).toBe('Result of write:\nWrote a.txt.');
});
