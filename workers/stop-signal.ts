import { once } from 'node:events';

/** Resolves, with the reason, at the first SIGTERM or SIGINT. */
export async function waitForStopSignal(): Promise<string> {
  await Promise.race(['SIGTERM', 'SIGINT'].map((signal) => once(process, signal)));
  return 'it was asked to stop';
}
