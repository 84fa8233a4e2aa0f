import type { AgentSettings, Settings } from '../core/settings/settings.js';
import type { TurnFailure } from '../core/turns/failures.js';
import { Secrets } from '../models/secrets.js';
import { Supervisor } from '../process/supervisor.js';
import { environmentWithLogin } from './accounts/account.js';
import type { Spawn } from './adapter.js';
import { loadAdapter } from './load-adapter.js';
import { Scratch } from '../files/scratch.js';
import { spawner } from './turn.js';

const TIMEOUT_MS = 60_000;

/** Asks an agent's CLI whether it can work, without a model call. Returns undefined if the adapter has no check. */
export async function probe(
  agent: AgentSettings,
  root: string,
  settings: Settings,
): Promise<TurnFailure | null | undefined> {
  const adapter = await loadAdapter(agent);
  const scratch = new Scratch();
  try {
    // A custom command may refer to files in the repository. Any other CLI runs in a scratch folder.
    const cwd = agent.command ? root : await scratch.path('');
    const spawn = spawner(new Supervisor('probe'), {
      cwd,
      env: await environmentWithLogin(agent, new Secrets(settings), { root }),
      signal: new AbortController().signal,
    });
    const limited: Spawn = (spec) => spawn({ ...spec, limitMs: TIMEOUT_MS });
    const access = agent.permissions ?? settings.permissions;
    return await adapter.check?.(agent, { cwd, spawn: limited, access, scratch });
  } finally {
    await scratch.remove();
  }
}
