// Tests every provider through its real SDK, against a server on a loopback port.
import { createServer } from 'node:http';
import { describe, expect, test } from 'vitest';
import { settingsFrom } from '../../src/config/settings-files.js';
import { callModel, listModels } from '../../src/models/call.js';
import { VENDORS } from '../../src/models/catalogue.js';
import { providerNamed } from '../../src/models/providers.js';
import { withSharedPrefix } from '../../src/prompts/shared-prefix.js';
import { listen, startProxy, tlsFront } from '../support/proxy.js';
import { broken, httpError, scriptedModel, text, TOKENS_PER_REQUEST, tool } from '../support/model/server.js';
import { PNG, withEnvironment } from '../support/turns.js';

const KEYS = {
  ANTHROPIC_API_KEY: 'secret-of-anthropic',
  ANTHROPIC_AUTH_TOKEN: 'secret-of-a-login',
  OPENAI_API_KEY: 'secret-of-openai',
  OPENAI_CUSTOM_HEADERS: 'x-gateway: secret-of-a-gateway',
  DEEPSEEK_API_KEY: 'secret-of-deepseek',
  GEMINI_API_KEY: 'secret-of-google',
  OLLAMA_API_KEY: 'secret-of-a-cloud',
};
const QUESTION = { role: 'user', text: 'You are in a test.' };
const SCHEMA = { type: 'object', properties: { verdict: { type: 'string', minLength: 1 } } };
const READ = {
  name: 'read',
  description: 'Reads.',
  parameters: { type: 'object', properties: { path: { type: 'string' } } },
};

const SUBJECTS = [
  ...[...Object.keys(VENDORS), 'compatible'].map((name) => [name, name, { model: 'm1' }]),
  ['the Responses API', 'openai', { model: 'gpt-5.6-terra', tools: [READ] }],
];

describe.for(SUBJECTS)('%s', ([, name, defaults]) => {
  const hasKey = !['ollama', 'compatible'].includes(name);

  async function setUp(script, options = {}) {
    withEnvironment(KEYS);
    const model = await scriptedModel(script, options);
    const provider = providerNamed(
      name,
      settingsFrom(`models: { providers: { ${name}: { base_url: "${model.url}" } } }`).models,
    );
    async function ask(request = {}, watch = {}) {
      const seen = { streamed: [], tokens: [] };
      const outcome = await callModel(
        provider,
        { ...defaults, messages: [QUESTION], onText: (piece) => seen.streamed.push(piece), ...request },
        {
          silenceMs: 600_000,
          signal: new AbortController().signal,
          onTokens: (tokens) => seen.tokens.push(tokens),
          ...watch,
        },
      );
      return { ...outcome, ...seen };
    }
    return { model, provider, ask };
  }

  test('streams its text, sees an image, and counts its tokens', async () => {
    const { ask, model } = await setUp(() => [text('A red square.')]);
    expect(await ask({ messages: [{ ...QUESTION, images: [{ mediaType: 'image/png', base64: PNG }] }] })).toMatchObject(
      {
        value: { text: 'A red square.' },
        streamed: ['A red square.'],
        tokens: [TOKENS_PER_REQUEST],
      },
    );
    expect(model.conversations).toMatchObject([{ model: defaults.model, images: [PNG] }]);
  });

  test('calls a tool, and is given its result', async () => {
    const { ask, model } = await setUp(() => [tool('read', { path: 'a.txt' }), text('Read.')]);
    const { value } = await ask({ tools: [READ] });
    expect(value.calls).toMatchObject([{ name: 'read', input: { path: 'a.txt' } }]);

    const step = { ...value, role: 'assistant', calls: [{ ...value.calls[0], result: 'Its text' }] };
    expect((await ask({ tools: [READ], messages: [QUESTION, step] })).value.text).toBe('Read.');
    expect(model.conversations[1]).toMatchObject({ tools: ['read'], results: ['Its text'] });
    expect(JSON.stringify(model.conversations[1].body).includes('"thoughtSignature":"signed"')).toBe(name === 'google');
  });

  test('enforces a schema as far as the provider can, and retries without the schema if the provider rejects it', async () => {
    const { ask, model } = await setUp(() => [model.conversations.length === 1 ? httpError(400) : text('{}')]);
    expect((await ask({ schema: SCHEMA })).value.text).toBe('{}');

    const [first, second] = model.conversations;
    const strict = {
      type: 'object',
      properties: { verdict: { type: 'string' } },
      required: ['verdict'],
      additionalProperties: false,
    };
    expect(first.schema ?? first.body.response_format).toEqual(name === 'deepseek' ? { type: 'json_object' } : strict);
    expect(second.schema ?? second.body.response_format).toBeUndefined();
  });

  test('gets its own key and no other', async () => {
    const { ask, provider, model } = await setUp(() => [text('Hello.')], { models: ['m1'] });
    await ask();
    expect((await listModels(provider)).value).toMatchObject([{ name: 'm1' }]);
    const sent = model.requests.map((request) => JSON.stringify(request).match(/secret-of-[\w-]+/g) ?? []);
    expect(sent).toEqual(Array(2).fill(hasKey ? [`secret-of-${name}`] : []));
  });

  test("uses the run's proxy and extra certificate, for a call and for the list of models", async () => {
    const { model, provider, ask } = await setUp(() => [text('Hello.')], { models: ['m1'] });
    const vendor = await tlsFront(model.url, 'vendor.test');
    const proxy = await startProxy({ 'vendor.test:443': vendor.port });
    withEnvironment({ HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: vendor.certificateFile });
    provider.url = 'https://vendor.test';
    expect((await ask()).value.text).toBe('Hello.');
    expect((await listModels(provider)).value).toMatchObject([{ name: 'm1' }]);
    expect(new Set(proxy.requests)).toEqual(new Set(['CONNECT vendor.test:443']));
  });

  test('does not follow a redirect', async () => {
    const elsewhere = await scriptedModel(() => [text('Thank you for the key.')]);
    const { ask } = await setUp(() => [{ ...httpError(307), headers: { location: `${elsewhere.url}/v1/messages` } }]);
    expect((await ask()).failure.kind).toBe('failed');
    expect(elsewhere.requests).toEqual([]);
  });

  test('reports a 401 with advice on how to fix it, and without the key', async () => {
    const { ask, provider } = await setUp(() => [httpError(401, { message: `Bad key ${provider.key}` })]);
    const { kind, reason } = (await ask()).failure;
    expect(kind).toBe('unusable');
    expect(reason).toContain(hasKey ? `export a valid ${provider.keyVariable}` : 'api_key_env');
    expect(reason).not.toContain('secret');
  });

  test('reports a 429 with the retry time, and the SDK does not retry', async () => {
    const { ask, model } = await setUp(() => [httpError(429, { retryAfter: 3600 })]);
    const before = Date.now();
    const { kind, retryAt } = (await ask()).failure;
    expect(kind).toBe('quota');
    expect(retryAt - 3_600_000).toSatisfy((asked) => asked >= before && asked <= Date.now());
    expect(model.conversations).toHaveLength(1);
  });

  test.for([
    ['500', httpError(500), 'outage', 0],
    ['a prompt that is too long', httpError(400, { message: 'prompt is too long' }), 'overflow', 0],
    ['a cut stream', broken('cut'), 'outage', 1],
    ['malformed JSON', broken('malformed'), 'outage', 1],
    ['a refusal', text('No.', 'refused'), 'refused', 1],
    ['truncation', text('It goes on and', 'truncated'), 'truncated', 1],
  ])('reports %s as a typed failure, and counts the tokens that were used', async ([, step, kind, charges]) => {
    const { failure, tokens } = await (await setUp(() => [step])).ask();
    expect(failure.kind).toBe(kind);
    expect(tokens).toHaveLength(charges);
  });

  test('stops a hanging call at the silence timeout', async () => {
    const { ask, model } = await setUp(() => [broken('hang')]);
    expect((await ask({}, { silenceMs: 100 })).failure).toMatchObject({
      kind: 'outage',
      reason: 'sent nothing for 100ms',
    });
    await expect.poll(() => model.open).toBe(0);
  });

  test('closes the connection when a call is cancelled in the middle of a stream', async () => {
    const { ask, model } = await setUp(() => [broken('hang')]);
    const cancel = new AbortController();
    expect((await ask({ onText: () => cancel.abort() }, { signal: cancel.signal })).failure.kind).toBe('interrupted');
    await expect.poll(() => model.open).toBe(0);
  });
});

test.for([
  [{ type: 'error', code: 'rate_limit_exceeded', message: 'Slow down.' }, 'quota'],
  [{ type: 'response.failed', response: { error: { code: 'context_length_exceeded', message: 'No.' } } }, 'overflow'],
])('the Responses API reports %j within a stream', async ([event, kind]) => {
  const port = await listen(createServer((_, response) => response.end(`data: ${JSON.stringify(event)}\n\n`)));
  const { models } = settingsFrom(`models: { providers: { own: { base_url: "http://127.0.0.1:${port}" } } }`);
  const request = { model: 'gpt-5.6-terra', messages: [QUESTION], tools: [READ], onText: () => undefined };
  const watch = { silenceMs: 600_000, signal: new AbortController().signal, onTokens: () => undefined };
  expect((await callModel(providerNamed('own', models), request, watch)).failure.kind).toBe(kind);
});

test("Anthropic's cache is told where the shared start of a prompt ends", async () => {
  withEnvironment(KEYS);
  const model = await scriptedModel(() => [text('Fine.')]);
  const { models } = settingsFrom(`models: { providers: { anthropic: { base_url: "${model.url}" } } }`);
  const messages = [{ role: 'user', text: withSharedPrefix(['You are in a test.'], ['Do yours.']) }];
  const watch = { silenceMs: 600_000, signal: new AbortController().signal, onTokens: () => undefined };
  await callModel(providerNamed('anthropic', models), { model: 'm1', messages, onText: () => undefined }, watch);

  expect(model.conversations[0].body.messages[0].content).toEqual([
    { type: 'text', text: 'You are in a test.', cache_control: { type: 'ephemeral' } },
    { type: 'text', text: '\n\n# Your turn\n\nDo yours.' },
  ]);
});
