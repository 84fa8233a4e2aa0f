import { once } from 'node:events';
import { createServer as createHttpServer, get } from 'node:http';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { isListed, isLocalAddress } from '../../src/sandbox/hosts.js';
import { NetworkProxy } from '../../src/sandbox/proxy.js';
import { listen, startProxy } from '../support/proxy.js';

/** Every other host is a name that only the user's own proxy knows. It leads to a server on loopback. */
async function sandboxProxy(rules) {
  const port = await listen(createHttpServer((_, response) => response.end()));
  const upstream = await startProxy({ 'shop.test:80': port, 'api.shop.test:80': port, 'other.test:80': port });
  const proxy = new NetworkProxy(
    { allowed: null, alsoAllowed: [], ports: [], refused: [], ...rules(port) },
    { http_proxy: upstream.url },
  );
  const server = createServer();
  proxy.serve(server);
  onTestFinished(() => proxy.close());
  const own = await listen(server);
  const statusOf = async (host) => {
    const [response] = await once(get({ host: '127.0.0.1', port: own, path: `http://${host}/` }), 'response');
    return response.resume().statusCode;
  };
  return { port, proxy, statusOf };
}

test('an open network reaches other hosts, but this machine under none of its names', async () => {
  const { port, statusOf } = await sandboxProxy(() => ({}));
  expect(await statusOf('other.test')).toBe(200);
  for (const host of [
    'localhost',
    'LOCALHOST.',
    'a.localhost',
    '127.0.0.1',
    '127.1',
    '2130706433',
    '[::ffff:7f00:1]',
  ]) {
    expect(await statusOf(`${host}:${port}`), host).toBe(403);
  }
});

test("a list allows its hosts and the agent's vendor, and each refusal names the setting once", async () => {
  const { proxy, statusOf } = await sandboxProxy(() => ({ allowed: ['shop.test'], alsoAllowed: ['*.shop.test'] }));
  const hosts = ['shop.test', 'api.shop.test', 'other.test', 'other.test'];
  expect(await Promise.all(hosts.map(statusOf))).toEqual([200, 200, 403, 403]);
  expect(proxy.refusals.map(({ advice }) => advice)).toEqual([
    'The sandbox blocked the host other.test. To allow it, add it to `sandbox.network`.',
  ]);
});

test("a listed port is reached, but Swarm's own address is refused even if its host is listed", async () => {
  const open = await sandboxProxy((port) => ({ allowed: [], ports: [port] }));
  expect(await open.statusOf(`127.0.0.1:${open.port}`)).toBe(200);
  const closed = await sandboxProxy((port) => ({
    allowed: ['127.0.0.1', 'localhost'],
    refused: [`127.0.0.1:${port}`],
  }));
  for (const host of ['127.0.0.1', 'localhost']) expect(await closed.statusOf(`${host}:${closed.port}`)).toBe(403);
});

test.for([
  ['shop.test', 'shop.test', 443, true],
  ['Shop.Test:443', 'shop.test', 443, true],
  ['shop.test:443', 'shop.test', 22, false],
  ['shop.test', 'api.shop.test', 443, false],
  ['*.shop.test', 'a.b.shop.test', 443, true],
  ['*.shop.test', 'myshop.test', 443, false],
  ['[2001:db8::1]', '2001:db8::1', 443, true],
])('the pattern %s covers %s:%i: %s', ([pattern, host, port, isCovered]) => {
  expect(isListed([pattern], { host, port })).toBe(isCovered);
});

test('link-local addresses count as local, and those of a private network do not', () => {
  expect(['169.254.0.9', 'fe80::9', '10.255.0.9'].map(isLocalAddress)).toEqual([true, true, false]);
});
