import type { TurnResult } from '../../src/agents/adapter.js';
import { takeTurn, type TurnRequest } from '../../src/agents/turn.js';
import { UserError } from '../../src/core/errors.js';
import { RunLog } from '../../src/store/run-log.js';
import type { Dependencies } from '../dependencies.js';

/** A turn of one of the run's agents, with all that it says and does in the run's log under `source`. */
export async function loggedTurn(
  { state, records, supervisor }: Dependencies,
  { agent, source, onSession }: { agent: string; source: string; onSession?: (id: string) => void },
  request: Omit<TurnRequest, 'onEvent'>,
): Promise<TurnResult> {
  const { run } = request.facts;
  const settings = records.settings(run).agents.find(({ id }) => id === agent);
  if (!settings) throw new UserError(`run ${run} has no agent ${agent}`);
  const log = new RunLog(state, run).output(source);
  try {
    return await takeTurn(supervisor, settings, {
      ...request,
      onEvent(event) {
        if (event.type === 'session') onSession?.(event.id);
        else log.write(event.type === 'output' ? event.text : `[${event.name}] ${event.detail}\n`);
      },
    });
  } finally {
    log.close();
  }
}
