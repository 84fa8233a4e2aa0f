// OpenCode prefers a provider's login to its key. But if no model is set, it may choose any provider that has a key.
import { join } from 'node:path';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { keyAccount, parseJsonWithComments, textAt, type Account, type CliSetup } from './cli-setup.js';

/** The variables of the common providers, by OpenCode's names for them. */
const KEYS: Record<string, string[]> = {
  anthropic: ['ANTHROPIC_API_KEY'],
  cerebras: ['CEREBRAS_API_KEY'],
  deepseek: ['DEEPSEEK_API_KEY'],
  'fireworks-ai': ['FIREWORKS_API_KEY'],
  google: ['GOOGLE_GENERATIVE_AI_API_KEY', 'GEMINI_API_KEY', 'GOOGLE_API_KEY'],
  groq: ['GROQ_API_KEY'],
  mistral: ['MISTRAL_API_KEY'],
  moonshotai: ['MOONSHOT_API_KEY'],
  openai: ['OPENAI_API_KEY'],
  opencode: ['OPENCODE_API_KEY'],
  openrouter: ['OPENROUTER_API_KEY'],
  togetherai: ['TOGETHER_API_KEY'],
  xai: ['XAI_API_KEY'],
};

const loginsSchema = z.record(z.string(), z.unknown());
const configSchema = z.object({ model: z.string() });

export function openCodeAccount(cli: CliSetup): Account {
  const configs = configsOf(cli);
  const model =
    cli.agent.model ?? configs.flatMap((text) => parseJsonWithComments(configSchema, text) ?? []).at(-1)?.model;
  const chosen = model?.split('/')[0];
  const logins = loginsOf(cli);
  const keysOf = (isWanted: (provider: string) => boolean) =>
    cli.withValues(Object.entries(KEYS).flatMap(([provider, names]) => (isWanted(provider) ? names : [])));
  if (chosen === undefined ? logins.length === 0 : !logins.includes(chosen)) {
    return keyAccount(keysOf((provider) => chosen === undefined || provider === chosen));
  }

  // OpenCode's own settings may need a key for a subagent's model, or for an MCP server.
  const config = configs.join('\n');
  const unneeded = keysOf((provider) => logins.includes(provider) || !config.includes(`"${provider}/`)).filter(
    (name) => !config.includes(`{env:${name}}`),
  );
  const candidates = chosen === undefined ? keysOf((provider) => !logins.includes(provider)) : [];
  const passed = candidates.filter(cli.isPassed);
  return passed.length > 0 ? keyAccount(passed) : cli.login(unneeded);
}

/** The providers that OpenCode is logged in to. */
function loginsOf(cli: CliSetup): string[] {
  const saved = textAt(cli.folder('XDG_DATA_HOME', '.local/share'), 'opencode/auth.json');
  return Object.keys(parseJson(loginsSchema, cli.variable('OPENCODE_AUTH_CONTENT') ?? saved) ?? {});
}

/** A later text overrides an earlier one. */
function configsOf(cli: CliSetup): string[] {
  const inFolder = (folder: string) => ['opencode.json', 'opencode.jsonc'].map((name) => textAt(folder, name));
  const userFolder = join(cli.folder('XDG_CONFIG_HOME', '.config'), 'opencode');
  return [
    textAt(userFolder, 'config.json'),
    ...inFolder(userFolder),
    textAt(cli.variable('OPENCODE_CONFIG') ?? ''),
    ...[cli.root, join(cli.root, '.opencode'), cli.variable('OPENCODE_CONFIG_DIR') ?? []].flat().flatMap(inFolder),
    cli.variable('OPENCODE_CONFIG_CONTENT') ?? '',
  ];
}
