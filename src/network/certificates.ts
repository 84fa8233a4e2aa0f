// Node reads extra certificates only when it starts. A service outlives many commands, so Swarm reads them itself.
import { readFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import type { Environment } from '../environment/current.js';

export const CERTIFICATE_VARIABLES = ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE'];

const LOADED_BY_NODE = process.env.NODE_EXTRA_CA_CERTS;

/** Returns the authorities to trust, or undefined if those that Node trusts by default are the right ones. */
export function trustedCertificates(environment: Environment): string[] | undefined {
  if (environment.NODE_EXTRA_CA_CERTS === LOADED_BY_NODE && !environment.SSL_CERT_FILE) return undefined;
  return [...rootCertificates, ...CERTIFICATE_VARIABLES.flatMap((name) => certificatesIn(environment[name]))];
}

/** A variable that names a bad file is reported only when a check fails, because most servers do not need the file. */
export function certificateAdvice(environment: Environment): string {
  const bad = CERTIFICATE_VARIABLES.find((name) => environment[name] && certificatesIn(environment[name]).length === 0);
  return bad
    ? `${bad} names ${environment[bad] ?? ''}, which is not a readable file of PEM certificates`
    : 'set NODE_EXTRA_CA_CERTS to a file with the certificate of its authority';
}

function certificatesIn(path: string | undefined): string[] {
  if (!path) return [];
  try {
    return readFileSync(path, 'utf8').match(/-{5}BEGIN [A-Z ]*CERTIFICATE-{5}[^-]+-{5}END [A-Z ]+-{5}/g) ?? [];
  } catch {
    return [];
  }
}
