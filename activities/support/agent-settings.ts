// The agent CLIs' own settings in a worktree: the user's rules are brought in, and unconfirmed code stops a turn.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { localRulesOf } from '../../src/config/agent-settings/catalogue.js';
import { hasCheckedAgentSettings, recordRefused } from '../../src/config/agent-settings/confirmations.js';
import { unconfirmedInWorktree } from '../../src/config/agent-settings/unconfirmed.js';
import { NO_USAGE } from '../../src/core/budget/usage.js';
import { LOCAL_HOST } from '../../src/core/ids.js';
import type { AgentSettings } from '../../src/core/settings/settings.js';
import { list, unique } from '../../src/core/text.js';
import type { TurnOutcome } from '../../src/core/turns/requests.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import { StateFolder } from '../../src/state/state-folder.js';
import type { Dependencies } from '../dependencies.js';

/** The patterns to carry into a worktree in which an agent of the run will work. */
export function localRulesFor({ repository, settingsOf }: Dependencies, run: string): string[] {
  return localRulesOf(settingsOf(run).agents).filter((path) => existsSync(join(repository.root, path)));
}

/** Returns the outcome of a turn that must not start, or null if it may start. */
export function refuseUnconfirmed(
  { repository, state, host }: Dependencies,
  agent: AgentSettings,
  { run, worktree, session }: { run: string; worktree: Worktree; session: TurnOutcome['session'] },
): TurnOutcome | null {
  // A worker has a state folder of its own, but confirmations belong to its clone.
  const clone = host === LOCAL_HOST ? state : new StateFolder(repository.root);
  if (!hasCheckedAgentSettings(clone)) return null;
  const found = unconfirmedInWorktree(clone, worktree, agent);
  if (found.length === 0) return null;

  recordRefused(
    state,
    run,
    found.map(({ item }) => item),
  );
  const paths = list(unique(found.map(({ path }) => path)));
  const reason =
    host === LOCAL_HOST
      ? `was not started, since nobody has confirmed the code in ${paths}; run \`swarm retry ${run}\` to be asked`
      : `was not started, since nobody has confirmed the code in ${paths}; start \`swarm worker\` again on ${host} to be asked`;
  return { failure: { kind: 'unusable', reason, output: '' }, reply: '', usage: NO_USAGE, session, trail: '' };
}
