import { expect, test } from 'vitest';
import { proxyFor } from '../../src/network/proxy.js';

const PROXIES = { HTTPS_PROXY: 'http://secure.test:1', HTTP_PROXY: 'http://plain.test:2' };
const proxyOf = (url, variables) => proxyFor(new URL(url), variables)?.url.href ?? null;

test.for([
  ['https://a.test', PROXIES, 'http://secure.test:1/'],
  ['http://a.test', PROXIES, 'http://plain.test:2/'],
  ['https://a.test', { ...PROXIES, https_proxy: 'lower.test:3' }, 'http://lower.test:3/'],
  ['https://a.test', { ...PROXIES, https_proxy: '' }, 'http://secure.test:1/'],
  ['https://a.test', { HTTP_PROXY: PROXIES.HTTP_PROXY }, null],
  ['https://a.test', { ...PROXIES, no_proxy: 'a.test', NO_PROXY: 'b.test' }, null],
])('%s with %j uses the proxy %s', ([url, variables, proxy]) => expect(proxyOf(url, variables)).toBe(proxy));

test.for(['localhost', 'app.localhost', '127.0.0.1', '127.8.9.10', '[::1]', '0.0.0.0'])(
  'a request to %s never uses a proxy',
  (host) => expect(proxyOf(`http://${host}:7233`, PROXIES)).toBeNull(),
);

test.for([
  ['b.test, *', 'a.test', true],
  ['b.test A.test', 'a.test', true],
  ['a.test', 'api.a.test', true],
  ['.a.test', 'a.test', true],
  ['*.a.test', 'api.a.test', true],
  ['a.test', 'data.test', false],
  ['a.test:443', 'a.test', true],
  ['a.test:8443', 'a.test', false],
  ['192.0.2.7', '192.0.2.7', true],
  ['2.7', '192.0.2.7', false],
  ['192.0.2.0/24', '192.0.2.7', true],
  ['192.0.2.0/30', '192.0.2.7', false],
  ['192.0.2.0/99,,/', '192.0.2.7', false],
  ['2001:db8::/32', '[2001:db8::7]', true],
  ['[2001:db8::7]:443', '[2001:db8::7]', true],
  ['2001:db8::7', '[2001:db8::7]', true],
])('with NO_PROXY=%s, whether %s is reached directly is %s', ([NO_PROXY, host, isDirect]) => {
  expect(proxyOf(`https://${host}`, { ...PROXIES, NO_PROXY }) === null).toBe(isDirect);
});

test.for(['ftp://proxy.test', 'http://me:secret@', 'http://me:100%@proxy.test', 'not a proxy'])(
  'the proxy %s is refused, and is not quoted',
  (HTTPS_PROXY) => {
    expect(() => proxyOf('https://a.test', { HTTPS_PROXY })).toThrow(
      /^HTTPS_PROXY must be an http, https or socks5 URL/,
    );
  },
);
