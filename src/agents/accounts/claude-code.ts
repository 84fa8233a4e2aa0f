// With `-p`, Claude Code takes an exported key in place of its login, and does not ask.
import * as z from 'zod';
import { VENDORS } from '../../models/catalogue.js';
import { isOnThisMachine } from '../../models/providers.js';
import { keyAccount, parseJsonWithComments, textAt, type Account, type CliSetup } from './cli-setup.js';

/** In the order in which Claude Code prefers them. */
const KEYS = ['ANTHROPIC_AUTH_TOKEN', 'ANTHROPIC_API_KEY'];

const settingsSchema = z.object({ env: z.object({ ANTHROPIC_BASE_URL: z.string() }) });

export async function claudeAccount(cli: CliSetup): Promise<Account> {
  const keys = cli.withValues(KEYS);
  const isWanted = keys.some((key) => cli.isPassed(key) || isForGateway(cli, key));
  const usesLogin = !isWanted && (await cli.reportsLogin(['auth', 'status'], /"loggedIn":\s*true/, KEYS));
  return usesLogin ? cli.login(KEYS) : keyAccount(keys.slice(0, 1));
}

function isForGateway(cli: CliSetup, key: string): boolean {
  const files = [
    textAt(cli.folder('CLAUDE_CONFIG_DIR', '.claude'), 'settings.json'),
    ...['settings.json', 'settings.local.json'].map((name) => textAt(cli.root, '.claude', name)),
  ];
  const urls = [
    cli.variable('ANTHROPIC_BASE_URL'),
    ...files.map((text) => parseJsonWithComments(settingsSchema, text)?.env.ANTHROPIC_BASE_URL),
  ];
  // A server on this machine that is given one of Anthropic's own keys only passes the calls on, and so the bill.
  const isAnthropicsKey = cli.variable(key)?.startsWith('sk-ant-') ?? false;
  return urls.some(
    (url) =>
      url && url.replace(/\/+$/, '') !== VENDORS.anthropic?.url && !(isAnthropicsKey && isOnThisMachine({ url })),
  );
}
