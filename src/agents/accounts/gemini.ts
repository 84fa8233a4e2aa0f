// Gemini's own settings say whether it uses a login or a key, and an exported key does not change that.
import * as z from 'zod';
import { keyAccount, parseJsonWithComments, textAt, type Account, type CliSetup } from './cli-setup.js';

const LOGINS = ['oauth-personal', 'compute-default-credentials', 'cloud-shell'];

const settingsSchema = z.object({ security: z.object({ auth: z.object({ selectedType: z.string() }) }) });

export function geminiAccount(cli: CliSetup): Account {
  const [method = ''] = [cli.root, cli.folder('GEMINI_CLI_HOME', '')].flatMap(
    (folder) =>
      parseJsonWithComments(settingsSchema, textAt(folder, '.gemini/settings.json'))?.security.auth.selectedType ?? [],
  );
  if (LOGINS.includes(method)) return cli.login(['GEMINI_API_KEY', 'GOOGLE_API_KEY']);
  return keyAccount(cli.withValues([method === 'vertex-ai' ? 'GOOGLE_API_KEY' : 'GEMINI_API_KEY']));
}
