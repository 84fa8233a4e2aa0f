// The file through which commands find a project's service.
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { parseJson } from '../core/json.js';
import { isAlive, processIdentitySchema } from '../process/terminate.js';
import { runningDaemon } from '../state/pid-files.js';
import type { StateFolder } from '../state/state-folder.js';
import { endpointSchema } from '../temporal/endpoint.js';

const recordSchema = z.object({
  version: z.literal(1),
  service: processIdentitySchema,
  endpoint: endpointSchema,
  build: z.object({ version: z.string(), builtAt: z.number() }),
  /** The URL of the HTTP API. */
  url: z.string(),
  relay: z.object({ port: z.number(), secret: z.string() }),
});
export type ServiceRecord = z.infer<typeof recordSchema>;

/** Returns the service's record if the service is alive and accepts work. */
export function readyService(state: StateFolder): ServiceRecord | undefined {
  const record = parseJson(recordSchema, state.read('service.json') ?? '');
  return record && isServiceAlive(state, record) ? record : undefined;
}

/** A service whose embedded Temporal has died is about to stop, and so does not count as alive. */
export function isServiceAlive(state: StateFolder, { service, endpoint }: ServiceRecord): boolean {
  return isAlive(service) && (!endpoint.embedded || runningDaemon(state, 'temporal') !== undefined);
}

export function announceReady(state: StateFolder, record: ServiceRecord): void {
  writeFileAtomic.sync(state.file('service.json'), JSON.stringify(record), { fsync: false, mode: 0o600 });
}

export function announceStopping(state: StateFolder): void {
  state.remove('service.json');
}
