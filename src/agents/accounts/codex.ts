// `codex exec` takes CODEX_API_KEY in place of its login. It reads other keys only for a provider in its settings.
import { keyAccount, textAt, tomlValues, type Account, type CliSetup } from './cli-setup.js';

const KEY = 'CODEX_API_KEY';

export async function codexAccount(cli: CliSetup): Promise<Account> {
  const config = [textAt(cli.folder('CODEX_HOME', '.codex'), 'config.toml'), ...(cli.agent.command ?? [])].join('\n');
  const providerKeys = tomlValues(config, 'env_key');
  const key = cli.withValues([KEY]);
  const hasOwnProvider = tomlValues(config, 'model_provider').some((name) => name !== 'openai');
  if (hasOwnProvider && cli.withValues(providerKeys).length > 0) return keyAccount(cli.withValues(providerKeys));

  const hasGateway = tomlValues(config, 'openai_base_url').some((url) => !url.startsWith('https://api.openai.com/'));
  if (key.length > 0 && (cli.isPassed(KEY) || hasGateway)) return keyAccount(key);
  const isLoggedIn = await cli.reportsLogin(['login', 'status'], /^Logged in/m, [KEY]);
  return isLoggedIn ? cli.login([KEY]) : keyAccount(key);
}
