import { hasCode, messageOf } from '../core/errors.js';
import { currentEnvironment } from '../environment/current.js';
import { CERTIFICATE_VARIABLES, certificateAdvice, trustedCertificates } from './certificates.js';
import { NetworkError, rootCause } from './network-error.js';
import { PROXY_VARIABLES, proxyFor, type ProxyServer } from './proxy.js';

/** The variables that decide whether a server can be reached. */
export const NETWORK_VARIABLES = [...PROXY_VARIABLES, ...CERTIFICATE_VARIABLES];

const UNKNOWN_AUTHORITY = [
  'DEPTH_ZERO_SELF_SIGNED_CERT',
  'SELF_SIGNED_CERT_IN_CHAIN',
  'UNABLE_TO_GET_ISSUER_CERT',
  'UNABLE_TO_GET_ISSUER_CERT_LOCALLY',
  'UNABLE_TO_VERIFY_LEAF_SIGNATURE',
];

export interface OutboundInit extends RequestInit {
  /** Uses no proxy, whatever the environment says. */
  direct?: boolean;
}

/**
 * The `fetch` for every request that may leave this machine. It uses the proxy and the extra certificates of the current
 * run's environment, and rejects with a `NetworkError` if one of them is the likely cause of a failure.
 */
export async function proxyAwareFetch(url: string | URL, { direct, ...init }: OutboundInit = {}): Promise<Response> {
  const environment = currentEnvironment();
  const ca = trustedCertificates(environment);
  const last: { proxy?: ProxyServer | null } = {};
  const proxyOf = (target: URL) => (last.proxy = direct ? null : proxyFor(target, environment))?.url;

  try {
    // Loading the library takes about 100 ms. Newer versions of Node's own `fetch` may use the proxy of this process.
    if (!ca && !PROXY_VARIABLES.some((name) => environment[name] ?? process.env[name])) return await fetch(url, init);
    const { fetchThrough } = await import('./connections.js');
    return await fetchThrough({ proxyOf, ca }, url, init);
  } catch (error) {
    const cause = rootCause(error);
    if (init.signal?.aborted) throw error;
    if (cause instanceof NetworkError) throw cause;
    if (hasCode(cause, ...UNKNOWN_AUTHORITY)) {
      const message = `its certificate is not trusted (${messageOf(cause)}); ${certificateAdvice(environment)}`;
      throw new NetworkError(message, { cause: error });
    }
    if (!last.proxy) throw error;
    const { url: proxy, variable } = last.proxy;
    const message = `the request through the proxy ${proxy.host} of ${variable} failed (${messageOf(cause)})`;
    throw new NetworkError(message, { cause: error });
  }
}
