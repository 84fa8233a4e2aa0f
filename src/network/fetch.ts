import type * as Undici from 'undici';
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
  // Most commands make no request, so they do not pay for loading the library.
  const [{ fetch }, { RoutingDispatcher }] = await Promise.all([import('undici'), import('./dispatchers.js')]);
  const last: { proxy?: ProxyServer | null } = {};
  const dispatcher = new RoutingDispatcher((target) => {
    last.proxy = direct ? null : proxyFor(target, environment);
    return last.proxy?.url;
  }, trustedCertificates(environment));

  try {
    return (await fetch(url, { ...(init as Undici.RequestInit), dispatcher })) as Response;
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
