// Kimi's model decides who pays. The models that `kimi login` adds use the login, whichever keys are exported.
import { keyAccount, textAt, tomlValues, type Account, type CliSetup } from './cli-setup.js';

const LOGIN_MODEL_PREFIX = 'kimi-code/';
const KEYS = ['KIMI_API_KEY', 'MOONSHOT_API_KEY'];

export function kimiAccount(cli: CliSetup): Account {
  const config = textAt(cli.folder('KIMI_CODE_HOME', '.kimi-code'), 'config.toml');
  const providerKeys = tomlValues(config, 'api_key_env');
  if (cli.agent.model === null && cli.variable('KIMI_MODEL_NAME')) {
    // These variables define a whole model, as a gateway's address and key do.
    return keyAccount(cli.withValues(['KIMI_MODEL_API_KEY']));
  }
  const model = cli.agent.model ?? tomlValues(config, 'default_model')[0];
  if (model?.startsWith(LOGIN_MODEL_PREFIX)) return cli.login(KEYS.filter((name) => !providerKeys.includes(name)));
  return keyAccount(cli.withValues([...providerKeys, 'KIMI_MODEL_API_KEY', 'KIMI_API_KEY']).slice(0, 1));
}
