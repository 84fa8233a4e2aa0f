// Access control for the server.
import type { IncomingHttpHeaders } from 'node:http';

/** Any port is accepted, because a tunnel may forward from a different port. */
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

export const NEEDS_TOKEN =
  'The token is missing or wrong. `swarm up --json` prints it, and `swarm ui` signs a browser in.';

/** Returns why a request cannot come from a local program or from the web app, or null if it can. */
export function originProblem({ host = '', origin }: IncomingHttpHeaders): string | null {
  // DNS rebinding: a remote page can make its own host name resolve to this machine, and so share the server's origin.
  if (!LOOPBACK.test(host)) return 'Host: expected 127.0.0.1 or localhost';
  return origin === undefined || origin === `http://${host}` ? null : 'Origin: pages from other origins are not served';
}

export function bearerIn({ authorization = '' }: IncomingHttpHeaders): string | undefined {
  return /^Bearer +(\S+)$/i.exec(authorization)?.[1];
}

/**
 * The page shows text from agents. Even if that text were rendered as HTML, it could run no script and reach no other
 * host.
 */
export const SECURITY_HEADERS = {
  'content-security-policy': [
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    ...['base-uri', 'form-action', 'frame-ancestors', 'object-src'].map((directive) => `${directive} 'none'`),
  ].join('; '),
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};
