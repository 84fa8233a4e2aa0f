// Who pays for an agent's work. A CLI that is logged in uses its login, so Swarm withholds the keys that would replace it.
import type { AgentSettings } from '../../core/settings/settings.js';
import type { Secrets } from '../../models/secrets.js';
import { environmentOf } from '../environment.js';
import { claudeAccount } from './claude-code.js';
import { CliSetup, OWN_SETTINGS, type Account, type LookUp } from './cli-setup.js';
import { codexAccount } from './codex.js';
import { geminiAccount } from './gemini.js';
import { kimiAccount } from './kimi.js';
import { openCodeAccount } from './opencode.js';

const FINDERS = new Map<string, (cli: CliSetup) => Account | Promise<Account>>([
  ['claude-code', claudeAccount],
  ['codex', codexAccount],
  ['gemini', geminiAccount],
  ['kimi', kimiAccount],
  ['opencode', openCodeAccount],
]);

export async function accountOf(agent: AgentSettings, secrets: Secrets, lookUp: LookUp): Promise<Account> {
  return (await FINDERS.get(agent.adapter)?.(new CliSetup(agent, secrets, lookUp))) ?? OWN_SETTINGS;
}

/** The overrides of `environmentOf`, which also remove the keys that the agent's login makes unnecessary. */
export async function environmentWithLogin(
  agent: AgentSettings,
  secrets: Secrets,
  lookUp: LookUp,
): Promise<Record<string, string | undefined>> {
  const account = await accountOf(agent, secrets, lookUp);
  const withheld = account.kind === 'login' ? account.withheld : [];
  return { ...Object.fromEntries(withheld.map((name) => [name, undefined])), ...environmentOf(agent, secrets) };
}
