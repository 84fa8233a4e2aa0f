import dns from 'node:dns';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scriptedModel, text } from '../support/model/server.js';
import { startProxy } from '../support/proxy.js';
import { withEnvironment, workbench } from '../support/turns.js';

async function setUp(provider = {}) {
  const { port } = new URL((await scriptedModel(() => [text('Done.')])).url);
  const providers = { own: { base_url: `http://vendor.test:${port}`, ...provider } };
  const agents = [{ id: 'a', adapter: 'model', model: 'own/m1' }];
  const { take } = await workbench({ agents, models: { providers }, limits: { quota_wait: '1h' } });
  return { ask: () => take('Answer.', { kind: 'answer' }), ports: { [`vendor.test:${port}`]: port } };
}

test('a proxy that asks for a password is blamed in place of the key, and a run with another proxy is not held up', async () => {
  const { ask, ports } = await setUp();
  withEnvironment({ HTTP_PROXY: (await startProxy(ports, { login: 'me:password' })).url });
  expect((await ask()).failure).toMatchObject({
    kind: 'outage',
    reason: expect.stringMatching(
      /own\/m1 is out of reach at \S+ the request through the proxy \S+ of HTTP_PROXY failed/,
    ),
  });

  withEnvironment({ HTTP_PROXY: (await startProxy(ports)).url });
  expect((await ask()).reply).toBe('Done.');
});

test.for([
  ['is marked as local', { local: true }, {}],
  ['is in NO_PROXY', {}, { NO_PROXY: 'vendor.test' }],
])('a provider that %s is called without the proxy', async ([, provider, variables]) => {
  const { ask, ports } = await setUp(provider);
  const proxy = await startProxy(ports);
  const lookup = vi.spyOn(dns, 'lookup').mockImplementation((_, { all }, done) => {
    done(null, all ? [{ address: '127.0.0.1', family: 4 }] : '127.0.0.1', 4);
  });
  onTestFinished(() => lookup.mockRestore());
  withEnvironment({ HTTP_PROXY: proxy.url, ...variables });
  expect([(await ask()).reply, proxy.requests]).toEqual(['Done.', []]);
});
