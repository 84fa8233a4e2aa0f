// What each CLI needs inside the sandbox: its conversations, its login, and its vendor. The rest of its folder holds
// settings, hooks and plugins, which would later run outside, so that stays read-only.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { AgentSettings } from '../core/settings/settings.js';
import { currentEnvironment } from '../environment/current.js';
import type { Variables } from '../process/confinement.js';
import { realPath, rulesFor, type FileRule } from '../sandbox/policy.js';
import type { SandboxSpec } from '../sandbox/sandbox.js';
import type { Access } from './api.js';
import { KINDS, runsProgram } from './kinds.js';

interface Folder {
  path: string;
  /** The entries that the CLI changes for good. A folder ends in a slash. Null means all but `readOnly`. */
  shared: string[] | null;
  readOnly?: string[];
  /** The files in which the CLI renews its login. */
  logins?: string[];
  /** Patterns for the entries that the CLI writes, but can do without, beside the usual ones. */
  scratch?: string[];
}

interface CliNeeds {
  folders: Folder[];
  /** Other files that hold a login, or the keys of MCP servers. The CLI only reads them. */
  secrets?: string[];
  hosts: string[];
  /** The files that may name another address for the model. */
  settingsFiles: string[];
  env?: Variables;
}

interface Places {
  env: Variables;
  home: string;
  cwd: string;
  caches: string;
}

const USUAL_SCRATCH = [
  '*cache*',
  'tmp',
  '*.tmp*',
  '.tmp',
  '*.lock*',
  '.*lock*',
  '*locks',
  'log',
  'logs',
  'history*',
  'telemetry',
  '*_id',
];
/** Claude Code shortens a longer name with a hash of its own. */
const MAX_CLAUDE_PROJECT_NAME = 200;

const CLIS: Record<string, (places: Places) => CliNeeds> = {
  'claude-code'({ env, home, cwd }) {
    const path = env.CLAUDE_CONFIG_DIR ?? join(home, '.claude');
    const project = cwd.replace(/[^a-zA-Z0-9]/g, '-');
    const conversations = project.length > MAX_CLAUDE_PROJECT_NAME ? 'projects/' : `projects/${project}/`;
    const scratch = [
      ...['projects', 'sessions', 'session-env', 'shell-snapshots', 'file-history', 'backups', 'debug', 'statsig'],
      ...['todos', 'tasks', 'plans', 'teams', 'jobs', 'daemon*', 'ide', '.last-*'],
    ];
    return {
      folders: [{ path, shared: [conversations], logins: ['.credentials.json'], scratch }],
      secrets: [join(home, '.claude.json'), join(home, 'Library/Keychains')],
      hosts: ['api.anthropic.com', 'platform.claude.com', 'console.anthropic.com', 'claude.ai'],
      settingsFiles: [join(path, 'settings.json')],
    };
  },
  codex({ env, home, caches }) {
    const path = env.CODEX_HOME ?? join(home, '.codex');
    const scratch = [
      '*.sqlite*',
      'shell_snapshots',
      'session_index.jsonl',
      'version.json',
      'app-server*',
      '.*migration',
    ];
    return {
      folders: [{ path, shared: ['sessions/'], logins: ['auth.json'], scratch }],
      hosts: ['api.openai.com', 'auth.openai.com', 'chatgpt.com'],
      settingsFiles: [join(path, 'config.toml')],
      // Without a lasting index, Codex would read all its old conversations at each start.
      env: { CODEX_SQLITE_HOME: join(caches, 'codex') },
    };
  },
  gemini({ env, home }) {
    const path = join(env.GEMINI_CLI_HOME ?? home, '.gemini');
    return {
      folders: [
        {
          path,
          shared: ['tmp/'],
          logins: ['oauth_creds.json'],
          readOnly: ['tmp/bin/'],
          scratch: ['projects.json*', 'state.json'],
        },
      ],
      hosts: ['generativelanguage', 'cloudcode-pa', 'aiplatform', 'oauth2', 'www'].map(
        (name) => `${name}.googleapis.com`,
      ),
      settingsFiles: [join(path, '.env')],
    };
  },
  kimi({ env, home }) {
    const path = env.KIMI_CODE_HOME ?? join(home, '.kimi-code');
    const shared = ['sessions/', 'credentials/', 'oauth/', 'session_index.jsonl'];
    return {
      folders: [{ path, shared, scratch: ['workspaces.json', 'user-history', 'updates', 'search-index', 'blobs'] }],
      hosts: ['*.kimi.com', '*.kimi.ai', 'api.moonshot.ai', 'api.moonshot.cn'],
      settingsFiles: [join(path, 'config.toml')],
    };
  },
  opencode({ env, home }) {
    const below = (variable: string, usual: string) => join(env[variable] ?? join(home, usual), 'opencode');
    const [config, data] = [below('XDG_CONFIG_HOME', '.config'), below('XDG_DATA_HOME', '.local/share')];
    return {
      folders: [
        // Its database needs the whole folder.
        {
          path: data,
          shared: null,
          readOnly: ['bin/', 'repos/', 'worktree/'],
        },
        { path: join(data, 'snapshot'), shared: [], scratch: ['*'] },
        { path: below('XDG_STATE_HOME', '.local/state'), shared: [], scratch: ['*'] },
        { path: config, shared: [], scratch: ['.gitignore'] },
      ],
      hosts: [
        ...['opencode.ai', '*.opencode.ai', 'models.dev', 'api.anthropic.com', 'api.openai.com', 'auth.openai.com'],
        ...['chatgpt.com', 'generativelanguage.googleapis.com', 'openrouter.ai', 'api.githubcopilot.com'],
      ],
      settingsFiles: ['opencode.json', 'opencode.jsonc'].map((name) => join(config, name)),
    };
  },
};

/**
 * The rules for the programs of one agent, or, if `agent` is null, for a command of the user's. The folders of all other
 * CLIs are hidden, including those that a teammate has in a home folder of its own.
 */
export function sandboxNeedsOf(
  agent: AgentSettings | null,
  team: readonly AgentSettings[],
  { cwd, caches }: Pick<Places, 'cwd' | 'caches'>,
): Pick<SandboxSpec, 'rules' | 'vendor' | 'env'> {
  const needsOf = (adapter: string, own: Variables = {}) => {
    const env = { ...currentEnvironment(), ...own };
    return CLIS[adapter]?.({ env, home: env.HOME ?? homedir(), cwd, caches });
  };
  const all = [
    ...Object.keys(CLIS).map((name) => needsOf(name)),
    ...team.map((each) => needsOf(cliOf(each), each.env)),
  ];
  const paths = all.flatMap((needs) =>
    needs ? [...needs.folders.map(({ path }) => path), ...(needs.secrets ?? [])] : [],
  );
  const own = agent ? needsOf(cliOf(agent), agent.env) : undefined;
  const ownRules = [
    ...rulesFor('read', (own?.secrets ?? []).map(realPath)),
    ...(own?.folders ?? []).flatMap(folderRules),
  ];
  const others = paths.map(realPath).filter((path) => !ownRules.some((rule) => rule.path === path));
  return {
    rules: [...rulesFor('hidden', others), ...ownRules],
    vendor: agent ? [...(own?.hosts ?? []), ...modelUrls(agent, own?.settingsFiles ?? [])] : [],
    env: own?.env,
  };
}

function cliOf(agent: AgentSettings): string {
  if (Object.hasOwn(CLIS, agent.adapter)) return agent.adapter;
  return [...KINDS].find(([, { program }]) => program && runsProgram(agent, program))?.[0] ?? agent.adapter;
}

/** Codex's own sandbox is switched off inside Swarm's, so nothing else would keep it from writing in a meeting. */
export function needsReadOnlyWorktree({ adapter }: AgentSettings, access: Access): boolean {
  return adapter === 'codex' && access === 'read';
}

/** Creates the entries that are missing, because a rule needs something to apply to. */
function folderRules({ path: given, shared, readOnly = [], scratch = [], logins = [] }: Folder): FileRule[] {
  mkdirSync(given, { recursive: true, mode: 0o700 });
  const path = realPath(given);
  const prepared = (name: string) => {
    const entry = join(path, name).replace(/\/$/, '');
    mkdirSync(name.endsWith('/') ? entry : dirname(entry), { recursive: true, mode: 0o700 });
    if (!existsSync(entry)) writeFileSync(entry, '', { flag: 'a', mode: 0o600 });
    return entry;
  };
  return [
    shared ? { path, access: 'settings', scratch: [...USUAL_SCRATCH, ...scratch], logins } : { path, access: 'write' },
    ...rulesFor('write', (shared ?? []).map(prepared)),
    ...rulesFor('read', readOnly.map(prepared)),
  ];
}

/** The addresses that the agent's variables and its CLI's settings give for a model, such as that of a gateway. */
function modelUrls(agent: AgentSettings, settingsFiles: readonly string[]): string[] {
  const isInherited = (name: string) => /^(ANTHROPIC|OPENAI|CODEX|GEMINI|GOOGLE|KIMI|MOONSHOT|OPENCODE)_/.test(name);
  const inherited = Object.entries(currentEnvironment()).filter(([name]) => isInherited(name));
  const variables = Object.entries({ ...Object.fromEntries(inherited), ...agent.env });
  const texts = [
    ...variables.map(([name, value = '']) => `${name}=${value}`),
    ...settingsFiles.filter(existsSync).map((file) => readFileSync(file, 'utf8')),
  ];
  return texts.flatMap((text) =>
    [...text.matchAll(/base_?url\W{1,8}(https?:\/\/[^\s"'\\,]+)/gi)].flatMap(([, url]) => url ?? []),
  );
}
