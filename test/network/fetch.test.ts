import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { withEnvironment as inRun } from '../../src/environment/current.js';
import { proxyAwareFetch } from '../../src/network/fetch.js';
import { listen, startProxy, startSocksProxy, tlsFront } from '../support/proxy.js';
import { withEnvironment } from '../support/turns.js';

const get = (url, variables) => inRun(variables, async () => (await proxyAwareFetch(url)).text());

async function setUp(options = {}) {
  const port = await listen(
    createServer(({ url }, response) =>
      url === '/moved'
        ? response.writeHead(302, { location: `http://127.0.0.1:${port}` }).end()
        : response.end('Hello'),
    ),
  );
  const url = `http://127.0.0.1:${port}`;
  const secure = await tlsFront(url, 'site.test');
  const proxy = await startProxy({ 'site.test:80': port, 'site.test:443': secure.port }, options);
  return { url, secure, proxy, trust: { NODE_EXTRA_CA_CERTS: secure.certificateFile } };
}

test('plain HTTP goes through the proxy without a tunnel, and a redirect to loopback does not go through it', async () => {
  const { proxy, url } = await setUp();
  const response = await inRun({ HTTP_PROXY: proxy.url }, () => proxyAwareFetch('http://site.test/moved'));
  expect([await response.text(), response.url]).toEqual(['Hello', `${url}/`]);
  expect(proxy.requests).toEqual(['GET http://site.test/moved']);
});

test("the run's proxy is used, and not that of the process", async () => {
  const [own, ofProcess] = [await setUp(), await setUp()];
  withEnvironment({ https_proxy: ofProcess.proxy.url, no_proxy: 'unrelated.test' });
  expect(await get('https://site.test', { HTTPS_PROXY: own.proxy.url, ...own.trust })).toBe('Hello');
  expect([own.proxy.requests, ofProcess.proxy.requests]).toEqual([['CONNECT site.test:443'], []]);
});

test.for(['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE'])('%s is trusted only by the run that has it', async (variable) => {
  const { port, certificateFile } = await tlsFront((await setUp()).url, 'localhost');
  const url = `https://localhost:${port}`;
  expect(await get(url, { [variable]: certificateFile })).toBe('Hello');
  await expect(get(url, {})).rejects.toThrow(
    /^its certificate is not trusted \(.+\); set NODE_EXTRA_CA_CERTS to a file/,
  );
});

test('a trusted certificate for another host is refused', async () => {
  const { secure, trust } = await setUp();
  const proxy = await startProxy({ 'other.test:443': secure.port });
  await expect(get('https://other.test', { HTTPS_PROXY: proxy.url, ...trust })).rejects.toThrow('does not match');
});

test('a missing certificate file is reported only if a certificate is not trusted', async () => {
  const { proxy, trust } = await setUp();
  const variables = { HTTPS_PROXY: proxy.url, SSL_CERT_FILE: '/no/such.pem' };
  expect(await get('https://site.test', { ...variables, ...trust })).toBe('Hello');
  await expect(get('https://site.test', variables)).rejects.toThrow('SSL_CERT_FILE names /no/such.pem, which is not');
});

test.for(['http', 'https'])('for %s, the proxy gets its password, and no error shows it', async (scheme) => {
  const { proxy, trust } = await setUp({ login: 'me:p@ss' });
  const withPassword = (password) =>
    get(`${scheme}://site.test`, { [`${scheme}_proxy`]: proxy.url.replace('//', `//me:${password}@`), ...trust });
  expect(await withPassword('p%40ss')).toBe('Hello');

  const { message } = await withPassword('mistaken').catch((error) => error);
  expect(message).toMatch(new RegExp(`^the request through the proxy [\\d.:]+ of ${scheme}_proxy failed \\(.*407`));
  expect(message).not.toContain('mistaken');
});

test('a proxy can itself use TLS', async () => {
  const { proxy, trust } = await setUp();
  const { port, certificateFile } = await tlsFront(proxy.url, 'localhost');
  const variables = { HTTPS_PROXY: `https://localhost:${port}`, SSL_CERT_FILE: certificateFile, ...trust };
  expect(await get('https://site.test', variables)).toBe('Hello');
});

test('a SOCKS proxy is asked for the host by name', async () => {
  const { secure, trust } = await setUp();
  const { url, hosts } = await startSocksProxy(secure.port);
  expect(await get('https://site.test', { HTTPS_PROXY: url, ...trust })).toBe('Hello');
  expect(hosts).toEqual(['site.test']);
});

test('an invalid proxy is reported, and the request is not sent without it', async () => {
  await expect(get('https://site.test', { HTTPS_PROXY: 'ftp://proxy.test' })).rejects.toThrow(/^HTTPS_PROXY must be/);
});
