/** A request failed at a proxy or at the check of a certificate. The message names the variable to look at. */
export class NetworkError extends Error {
  override readonly name = 'NetworkError';
}

/** Returns the innermost cause, because "fetch failed" and "Connection error" add no information. */
export function rootCause(error: unknown): unknown {
  const cause = error instanceof Error && !(error instanceof NetworkError) ? error.cause : undefined;
  return cause instanceof Error && cause.message !== '' ? rootCause(cause) : error;
}
