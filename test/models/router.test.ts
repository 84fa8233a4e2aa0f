import { expect, test } from 'vitest';
import { settingsFrom } from '../../src/config/settings-files.js';
import { CALL_CLASSES } from '../../src/core/turns/call-classes.js';
import { BUILT_IN_ROUTES } from '../../src/models/catalogue.js';
import { costOf } from '../../src/models/prices.js';
import { providerNamed } from '../../src/models/providers.js';
import { route, RouteHealth } from '../../src/models/router.js';
import { isLocalRoute, routesFor } from '../../src/models/routes.js';
import { scriptedModel } from '../support/model/server.js';
import { withEnvironment } from '../support/turns.js';

const settingsWith = (models, more = {}) => settingsFrom(JSON.stringify({ models, ...more }));
const failing = (kind, more = {}) => ({ failure: { kind, reason: `says ${kind}`, output: '', ...more } });

/** `answers` lists each route's outcomes in order. After the last listed outcome, the route succeeds. */
function router(answers, { callClass = 'simple_task', models = {}, limits = {} } = {}) {
  const settings = settingsWith({ providers: { own: { base_url: 'http://127.0.0.1:0' } }, ...models }, { limits });
  const seen = { tried: [], records: [], resumedAt: 0 };
  const health = new RouteHealth(() => seen.resumedAt);
  const routing = {
    settings,
    callClass,
    health,
    signal: new AbortController().signal,
    onCall: (call) => seen.records.push(call),
  };
  const call = (...routes) =>
    route(routing, routes, async (target) => {
      seen.tried.push({ route: target.route, at: Date.now() });
      return answers[target.route]?.shift() ?? { value: target.route };
    });
  return Object.assign(seen, { call });
}

test("a class's routes come first, then the fallbacks, then local Ollama", () => {
  const routes = { simple_task: ['openai/small'], complex_reasoning: ['openai/large'] };
  const agents = [
    { id: 'a', adapter: 'kimi' },
    { id: 'b', adapter: 'model', model: 'ollama/b' },
    { id: 'c', adapter: 'model' },
  ];
  expect(routesFor(settingsWith({ routes, fallbacks: ['deepseek/x'] }), 'simple_task')).toEqual([
    'openai/small',
    'deepseek/x',
    'ollama/auto',
  ]);
  expect(routesFor(settingsWith({ routes, fallbacks: [] }), 'simple_task')).toEqual(['openai/small', 'ollama/auto']);
  expect(routesFor(settingsWith({ routes }, { agents }), 'simple_task')).toEqual([
    ...['openai/small', 'openai/large', 'ollama/b', ...BUILT_IN_ROUTES.simple_task, 'agent/a', 'ollama/auto'],
  ]);
});

test('the call record names the route that answered and why the others did not, and a route that is down is remembered', async () => {
  const routing = router({ 'own/down': [failing('outage')], 'own/shy': [failing('refused'), failing('refused')] });
  const routes = ['deepseek/x', 'own/down', 'own/shy', 'own/fine'];
  expect((await routing.call(...routes)).value).toBe('own/fine');
  await routing.call(...routes);

  const record = (tried) => ({
    class: 'simple_task',
    route: 'own/fine',
    passed_over: [
      { route: 'deepseek/x', kind: 'unusable', reason: 'has no key in DEEPSEEK_API_KEY', tried: false },
      { route: 'own/down', kind: 'outage', reason: 'says outage', tried },
      { route: 'own/shy', kind: 'refused', reason: 'says refused', tried: true },
    ],
  });
  expect(routing.records).toEqual([record(true), record(false)]);

  routing.resumedAt = Date.now();
  expect((await routing.call(...routes)).value).toBe('own/down');
});

test('the router waits for a short Retry-After, and returns a long Retry-After to the caller without retrying early', async () => {
  const [soon, late] = [Date.now() + 300, Date.now() + 3_600_000];
  const routing = router(
    { 'own/soon': [failing('quota', { retryAt: soon })], 'own/late': [failing('quota', { retryAt: late })] },
    { limits: { quota_wait: '1ms' } },
  );

  expect((await routing.call('own/late', 'own/soon')).value).toBe('own/soon');
  expect(routing.tried.at(-1).at).toBeGreaterThanOrEqual(soon);
  expect((await routing.call('own/late', 'openai/x')).failure).toMatchObject({
    kind: 'quota',
    retryAt: late,
    reason: 'own/late says quota',
  });
  expect(routing.tried.map(({ route }) => route)).toEqual(['own/late', 'own/soon', 'own/soon']);
});

test('the only route is tried three times in an outage', async () => {
  const routing = router({ 'own/x': Array(4).fill(failing('outage')) }, { limits: { quota_wait: '1ms' } });
  expect((await routing.call('own/x')).failure.kind).toBe('outage');
  expect(routing.tried).toHaveLength(3);
});

test('ollama/auto picks a local coding model, and never a model that Ollama forwards to a cloud', async () => {
  const models = [{ name: 'big-coder:latest', remote_host: 'elsewhere' }, 'nomic-embed-text', 'llama3', 'qwen-coder'];
  withEnvironment({ OLLAMA_HOST: (await scriptedModel(() => [], { models })).url });
  const routing = router({}, { callClass: 'local_privacy' });
  expect((await routing.call('ollama/big-coder', 'ollama/auto')).value).toBe('ollama/qwen-coder');
});

test('a private call tries no remote route, and its failure says why', async () => {
  withEnvironment({ OPENAI_API_KEY: 'dummy' });
  const routing = router({}, { callClass: 'local_privacy' });
  const { kind, reason } = (await routing.call('openai/x', 'own/x', 'ollama/auto')).failure;
  expect(routing.tried).toEqual([]);
  expect(kind).toBe('unusable');
  expect(reason).toMatch(/^openai\/x is not local, and this run is local_privacy; .*ollama\/auto does not answer/);
});

test.for([
  ['ollama/llama3', {}, true],
  ['ollama/gpt-oss:120b-cloud', {}, false],
  ['ollama/llama3', { providers: { ollama: { base_url: 'http://192.0.2.1:11434' } } }, false],
  ['ollama/llama3', { providers: { ollama: { base_url: 'http://192.0.2.1:11434', local: true } } }, true],
  ['ollama/llama3', { providers: { ollama: { base_url: 'http://127.0.0.1.example.com' } } }, false],
  ['mine/x', { providers: { mine: { base_url: 'http://localhost:8080' } } }, false],
  [
    'mine/x',
    { providers: { mine: { base_url: 'http://localhost:8080' } }, routes: { local_privacy: ['mine/x'] } },
    true,
  ],
  ['openai/x', { routes: { local_privacy: ['openai/x'] } }, false],
])('%s with %j is local: %s', ([name, models, isLocal]) => {
  expect(isLocalRoute(name, settingsWith(models).models)).toBe(isLocal);
});

test.for([
  ['box', 'http://box:11434'],
  ['0.0.0.0', 'http://127.0.0.1:11434'],
  [':8000', 'http://127.0.0.1:8000'],
  ['https://box/', 'https://box'],
])('OLLAMA_HOST=%s means %s', ([OLLAMA_HOST, url]) => {
  withEnvironment({ OLLAMA_HOST });
  expect(providerNamed('ollama', settingsWith({}).models).url).toBe(url);
});

test.for([...new Set(CALL_CLASSES.flatMap((name) => BUILT_IN_ROUTES[name]))])('%s has a price', (name) => {
  expect(costOf({ input_tokens: 1000, output_tokens: 1000 }, name, {})).toBeGreaterThan(0);
});

test("the price comes from the user's settings, then the agent, then the published prices, and is otherwise unknown", () => {
  const tokens = { input_tokens: 2e6, cached_input_tokens: 1e6, output_tokens: 1e6 };
  const { prices } = settingsWith({ prices: { 'own/x': { input: 2, cached_input: 0.5, output: 10 } } }).models;
  expect(costOf(tokens, 'own/x', prices, 99)).toBe(12.5);
  expect([0, undefined].map((usd) => costOf({ input_tokens: 0, output_tokens: 0 }, undefined, {}, usd))).toEqual([
    0,
    null,
  ]);
  expect(costOf(tokens, 'claude-opus-5-5', prices, 99)).toBe(99);
  expect(
    ['own/y', 'ollama/llama3', 'own/claude-opus-5-5', undefined].map((model) => costOf(tokens, model, prices, 0)),
  ).toEqual(Array(4).fill(null));
});
