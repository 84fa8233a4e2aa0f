// Runs the tool loop against servers that refuse what each vendor refuses.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { httpError, inOrder, mentions, scriptedModel, text, tool } from '../../support/model/server.js';
import { scratchFolder } from '../../support/repository.js';
import { imageFile, withEnvironment, workbench } from '../../support/turns.js';

const CLAUDE = 'anthropic/claude-sonnet-5-5';
const GPT = 'openai/gpt-5.6-terra';
const GEMINI = 'google/gemini-3.8-flash';
const DEEPSEEK = 'deepseek/deepseek-flash';

const write = (path) => tool('write', { path, content: 'x' });
const read = (path) => tool('read', { path });
const json = (name, input) => text(JSON.stringify({ name, arguments: input }));
const DONE = text('Done.');

/** How many of the model's earlier replies a request sends back with their reasoning. */
const repliesWithReasoning = ({ body }) =>
  (body.messages ?? body.input ?? body.contents).filter((message) =>
    /"(signature|encrypted_content|thoughtSignature|reasoning_content|thinking)":"[^"]/.test(JSON.stringify(message)),
  ).length;

async function setUp(route, script, { provider = {}, files = undefined } = {}) {
  withEnvironment({ VENDOR_KEY: 'key-of-an-account' });
  const model = await scriptedModel(script);
  const providers = { [route.split('/')[0]]: { base_url: model.url, api_key_env: 'VENDOR_KEY', ...provider } };
  const bench = await workbench(
    { agents: [{ id: 'a', adapter: 'model', model: route }], models: { providers } },
    files,
  );
  return { model, ...bench };
}

describe.for([CLAUDE, GPT, GEMINI, DEEPSEEK, 'moonshot/kimi-k2.6', 'ollama/qwen3'])('%s', (route) => {
  test('gets its reasoning back with each step and in the next turn', async () => {
    const { take, model } = await setUp(route, inOrder(read('README.md'), write('README.md'), DONE, DONE));
    const { session } = await take('Work.');
    expect(await take('Repair.', { session })).toMatchObject({ failure: null, reply: 'Done.' });
    expect(model.refusals).toEqual([]);
    expect(model.conversations.map(repliesWithReasoning)).toEqual([0, 1, 2, 3]);
  });

  test('repairs its work after it has added a file', async () => {
    const { take, model, changes } = await setUp(route, inOrder(write('a'), DONE, write('b'), read('b'), DONE));
    const images = [{ path: imageFile(), mediaType: 'image/png' }];
    const { session } = await take('Work.', { images });
    expect((await take('Repair.', { session, images })).failure).toBeNull();

    expect(model.refusals).toEqual([]);
    expect(await changes()).toBe('?? a\n?? b');
    expect(model.conversations.at(-1)).toMatchObject({
      earlierPrompts: [expect.any(String)],
      results: ['Wrote b.', 'x'],
    });
    expect(repliesWithReasoning(model.conversations.at(-1))).toBeGreaterThanOrEqual(2);
  });

  test('goes on when its conversation is trimmed', async () => {
    const files = Object.fromEntries([...'abcdefghijkl'].map((name) => [name, name.repeat(2000)]));
    const script = inOrder(...Object.keys(files).map(read), write('new'), DONE);
    const { take, model } = await setUp(route, script, { files, provider: { context: 7000 } });
    expect((await take('Work.')).failure).toBeNull();

    expect(model.refusals).toEqual([]);
    const trimmed = model.conversations.filter((each) => mentions(each, 'left out to save room'));
    expect(trimmed.at(-1).tools).toContain('write');
    // The start of the conversation does not change at every step, so some reasoning stays valid.
    expect(Math.max(...trimmed.map(repliesWithReasoning))).toBeGreaterThan(0);
  });

  test('writes its calls as JSON, with a schema that the vendor accepts', async () => {
    const script = inOrder(json('write', { path: 'a', content: 'x' }), json('finish', { reply: 'Done.' }));
    const { take, model, changes } = await setUp(route, script, { provider: { tools: 'json' } });
    expect(await take('Work.')).toMatchObject({ failure: null, reply: 'Done.' });
    expect([model.refusals, await changes()]).toEqual([[], '?? a']);
    expect(model.conversations[1].schema ?? model.conversations[1].body.response_format).toBeDefined();
  });

  test('gives a structured reply after it has used tools', async () => {
    const { take, model } = await setUp(route, inOrder(read('README.md'), text('Fine.'), text('{"verdict": "ok"}')));
    const schema = { type: 'object', properties: { verdict: { type: 'string' } }, required: ['verdict'] };
    expect((await take('Review.', { kind: 'review', schema })).reply).toBe('{"verdict": "ok"}');
    expect(model.refusals).toEqual([]);
  });
});

test.for([
  [CLAUDE, [{ type: 'thinking', thinking: '', signature: 'of-another-prompt' }]],
  [GPT, undefined],
  [DEEPSEEK, undefined],
  [DEEPSEEK, 'Let me see.'],
])('%s continues a transcript of the last release', async ([route, native]) => {
  const { take, model, repository } = await setUp(route, inOrder(write('b'), DONE));
  const folders = { repository: repository.root, sessions: scratchFolder() };
  const calls = [{ id: 'call_1', name: 'read', input: { path: 'README.md' }, result: 'An old result' }];
  const entries = [
    { role: 'user', text: 'You are in an old test.', isPrompt: true },
    { role: 'assistant', text: '', calls, native, route },
    { role: 'assistant', text: 'Done.', calls: [], route: null },
  ];
  writeFileSync(join(folders.sessions, 'old.json'), JSON.stringify({ version: 1, entries }));

  expect(
    (
      await take('Repair.', {
        folders,
        session: { id: 'old', usd: 0, input_tokens: 0, cached_input_tokens: 0, output_tokens: 0 },
      })
    ).failure,
  ).toBeNull();
  expect(model.refusals).toEqual([]);
  expect(['call_1', 'An old result'].filter((words) => mentions(model.conversations[0], words))).toHaveLength(2);
});

test.for([GPT, GEMINI])('%s gets its earlier steps as text if it refuses their reasoning', async (route) => {
  const { take, model } = await setUp(route, inOrder(write('a'), DONE, write('b'), DONE));
  const { session } = await take('Work.');
  withEnvironment({ VENDOR_KEY: 'key-of-another-account' });
  expect((await take('Repair.', { session })).failure).toBeNull();

  expect(model.refusals).toHaveLength(1);
  expect(mentions(model.conversations.at(-1), 'Result of write:')).toBe(true);
  expect(model.conversations.at(-1).results).toEqual(['Wrote b.']);
});

test('OpenAI is asked not to store the conversation', async () => {
  const { take, model } = await setUp(GPT, inOrder(write('a'), DONE));
  await take('Work.');
  expect(model.conversations[0]).toMatchObject({ protocol: 'responses', body: { store: false } });
});

test('a gateway without the Responses API still serves an OpenAI model', async () => {
  const inJson = inOrder(json('write', { path: 'a', content: 'x' }), json('finish', { reply: 'Done.' }));
  const { take, changes } = await setUp('gateway/gpt-5.6-terra', (conversation) =>
    conversation.protocol === 'responses' ? [httpError(404)] : inJson(conversation),
  );
  expect([(await take('Work.')).failure, await changes()]).toEqual([null, '?? a']);
});

test('a server that sends no reasoning gets no field for it', async () => {
  const { take, model } = await setUp('openai/m1', inOrder(write('a'), DONE));
  await take('Work.');
  expect(model.conversations[1].protocol).toBe('chat');
  expect(mentions(model.conversations[1], 'reasoning_content')).toBe(false);
});
