// The process in which a user's module takes one turn.
import { json } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../../core/errors.js';
import type { ModuleAdapter, ModuleResult, ModuleTurn } from '../api.js';

export interface HostRequest {
  module: string;
  /** The prefix of each message to Swarm, so that the module can print anything else to stdout. */
  marker: string;
  turn: Omit<ModuleTurn, 'emit' | 'signal'>;
}

const { module, marker, turn } = (await json(process.stdin)) as HostRequest;
const send = (message: object, then?: () => void) =>
  process.stdout.write(`${marker}${JSON.stringify(message)}\n`, then);
const stop = new AbortController();
process.on('SIGTERM', () => stop.abort());

send({ ...(await runModuleTurn()), type: 'result' }, () => process.exit());

async function runModuleTurn(): Promise<ModuleResult> {
  let adapter: Partial<ModuleAdapter> | undefined;
  try {
    ({ default: adapter } = (await import(pathToFileURL(module).href)) as { default?: ModuleAdapter });
  } catch (error) {
    return { failure: { kind: 'unusable', reason: `could not load ${module}: ${messageOf(error)}` } };
  }
  if (typeof adapter?.run !== 'function') {
    return { failure: { kind: 'unusable', reason: `needs ${module} to have \`export default { run(turn) { … } }\`` } };
  }
  try {
    return await adapter.run({ ...turn, signal: stop.signal, emit: (event) => void send(event) });
  } catch (error) {
    console.error(error);
    return { failure: { kind: 'failed', reason: `threw: ${messageOf(error)}` } };
  }
}
