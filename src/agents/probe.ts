import type { AgentSettings } from '../core/settings/settings.js';
import type { TurnFailure } from '../core/turns/failures.js';
import type { Secrets } from '../models/secrets.js';
import { Supervisor } from '../process/supervisor.js';
import type { Spawn } from './adapter.js';
import { environmentOf } from './environment.js';
import { loadAdapter } from './load-adapter.js';
import { Scratch } from './scratch.js';
import { spawner } from './turn.js';

const LIMIT_MS = 60_000;

/** Asks an agent's CLI whether it can work, with no call to a model. Undefined if it has no way to say. */
export async function probe(
  agent: AgentSettings,
  root: string,
  secrets: Secrets,
): Promise<TurnFailure | null | undefined> {
  const adapter = await loadAdapter(agent);
  const scratch = new Scratch();
  try {
    // A command of the user's own may name files of the repository. Otherwise the CLI has no business there.
    const cwd = agent.command ? root : await scratch.path('');
    const spawn = spawner(new Supervisor('probe'), {
      cwd,
      env: environmentOf(agent, secrets),
      signal: new AbortController().signal,
    });
    const limited: Spawn = (spec) => spawn({ ...spec, limitMs: LIMIT_MS });
    return await adapter.check?.(agent, { cwd, spawn: limited });
  } finally {
    await scratch.remove();
  }
}
