// The files through which commands find a project's service.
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
  /** Of the HTTP API. */
  url: z.string(),
  relay: z.object({ port: z.number(), secret: z.string() }),
});
export type ServiceRecord = z.infer<typeof recordSchema>;

/** The service, if it is alive and takes work. */
export function readyService(state: StateFolder): ServiceRecord | undefined {
  const record = parseJson(recordSchema, state.read('service.json') ?? '');
  if (!record || !isAlive(record.service)) return undefined;
  return !record.endpoint.embedded || runningDaemon(state, 'temporal') ? record : undefined;
}

export function announceReady(state: StateFolder, record: ServiceRecord): void {
  writeFileAtomic.sync(state.file('service.json'), JSON.stringify(record), { fsync: false, mode: 0o600 });
}

export function announceStopping(state: StateFolder): void {
  state.remove('service.json');
}
