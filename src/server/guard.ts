// Who may talk to the server.
import type { IncomingHttpHeaders } from 'node:http';

/** Any port will do, since a tunnel may forward from another. */
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

export const NEEDS_TOKEN =
  'The token is missing or wrong. `swarm up --json` prints it, and `swarm ui` signs a browser in.';

/** Why a request cannot be from this machine's programs or from the web app; null if it can. */
export function originProblem({ host = '', origin }: IncomingHttpHeaders): string | null {
  // A page elsewhere can have its own name resolve to this machine, and is then of the same origin as the server.
  if (!LOOPBACK.test(host)) return 'Host: expected 127.0.0.1 or localhost';
  return origin === undefined || origin === `http://${host}` ? null : 'Origin: pages from elsewhere are not served';
}

export function bearerIn({ authorization = '' }: IncomingHttpHeaders): string | undefined {
  return /^Bearer +(\S+)$/i.exec(authorization)?.[1];
}

/** The page shows what agents wrote. Even if that became markup, it could run nothing and reach nowhere. */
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
