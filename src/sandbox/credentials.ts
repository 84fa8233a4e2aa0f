// The user's credentials, which a program in the sandbox does not get.
import { join } from 'node:path';
import type { Variables } from '../process/confinement.js';

const IN_HOME = [
  ...['.ssh', '.gnupg', '.netrc', '.git-credentials', '.password-store', '.1password', '.vault-token', '.pgpass'],
  ...['.aws', '.azure', '.oci', '.kube', '.docker', '.terraform.d', '.pulumi', '.fly', '.wrangler', '.boto', '.s3cfg'],
  ...['.pypirc', '.cargo/credentials', '.cargo/credentials.toml', '.gem/credentials'],
  ...['.bash_history', '.zsh_history', '.mozilla', '.local/share/keyrings'],
  ...['Library/Keychains', 'Library/Cookies'],
  ...['Google/Chrome', 'Firefox', 'temporalio'].map((name) => `Library/Application Support/${name}`),
];

const IN_CONFIG = [
  ...['gh', 'hub', 'glab-cli', 'github-copilot', 'git/credentials'],
  ...['gcloud', 'doctl', 'rclone', 'op', 'containers/auth.json', '.wrangler', 'temporalio'],
  ...['google-chrome', 'chromium'],
];

/** Each of these names a file or folder that holds credentials. */
const PATH_VARIABLES = [
  ...['AWS_SHARED_CREDENTIALS_FILE', 'AWS_WEB_IDENTITY_TOKEN_FILE', 'AZURE_CONFIG_DIR', 'CLOUDSDK_CONFIG'],
  ...['GOOGLE_APPLICATION_CREDENTIALS', 'KUBECONFIG', 'DOCKER_CONFIG', 'GH_CONFIG_DIR', 'GNUPGHOME'],
];

const VARIABLES = [
  /^(GH|GITHUB)_(ENTERPRISE_)?(TOKEN|PAT)$|^(GITLAB|GLAB|GITEA|FORGEJO|BITBUCKET|CI_JOB)_\w*(TOKEN|PASSWORD)$/,
  /^AWS_(ACCESS_KEY_ID|SECRET_ACCESS_KEY|SESSION_TOKEN|BEARER_TOKEN_\w+|CONTAINER_\w+)$/,
  /^(AZURE|ARM)_(CLIENT_SECRET|PASSWORD|ACCESS_KEY)$|^(GOOGLE_CREDENTIALS|CLOUDSDK_AUTH_ACCESS_TOKEN)$/,
  /^(CLOUDFLARE|DIGITALOCEAN|FLY|HEROKU|NETLIFY|VAULT|VERCEL|OP)_\w*(TOKEN|API_KEY)$/,
  // Each of these leads to a program outside the sandbox that would sign, log in or run commands on request.
  /^(SSH_AUTH_SOCK|(SSH|GIT)_ASKPASS|GPG_AGENT_INFO|DBUS_SESSION_BUS_ADDRESS|DOCKER_HOST|TMUX|NVIM|KITTY_LISTEN_ON)$/,
  /^VSCODE_\w*(IPC|ASKPASS)/,
];

/** A file that a variable in `passed` names stays visible, since the variable would be useless without it. */
export function credentialPaths(home: string, env: Variables, passed: readonly string[]): string[] {
  const config = env.XDG_CONFIG_HOME ?? join(home, '.config');
  const named = PATH_VARIABLES.filter((name) => !passed.includes(name)).flatMap((name) => env[name]?.split(':') ?? []);
  return [
    ...IN_HOME.map((name) => join(home, name)),
    ...IN_CONFIG.map((name) => join(config, name)),
    ...named.filter((path) => path.startsWith('/')),
  ];
}

export function isCredentialVariable(name: string): boolean {
  return VARIABLES.some((pattern) => pattern.test(name));
}
