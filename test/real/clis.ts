// The agent CLIs that `npm run test:real` installed. Each CLI talks only to a scripted model.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Subject } from '../support/adapter-contract.js';
import { tool } from '../support/model/server.js';
import { CHECKOUT, scratchFolder } from '../support/repository.js';

/** This folder also has Node 22, which Kimi needs. */
const TOOLS_BIN = join(CHECKOUT, 'test/real/tools/node_modules/.bin');

/** Creates a separate home folder for one agent, with these files in it. */
export function homeWith(files = {}) {
  const HOME = scratchFolder('home', process.env.HOME);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(join(HOME, path, '..'), { recursive: true });
    writeFileSync(join(HOME, path), content);
  }
  return { HOME, PATH: `${TOOLS_BIN}:${process.env.PATH}` };
}

/** In a terminal, Claude Code would first ask for a theme, and whether to use the key. */
const CLAUDE_STATE = { hasCompletedOnboarding: true, customApiKeyResponses: { approved: ['dummy'] } };

export const claude: Subject = {
  agent: ({ url }) => ({
    id: 'claude',
    adapter: 'claude-code',
    env: {
      ...homeWith({ '.claude.json': JSON.stringify(CLAUDE_STATE) }),
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_API_KEY: 'dummy',
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
      DISABLE_AUTOUPDATER: '1',
      DISABLE_TELEMETRY: '1',
      DISABLE_ERROR_REPORTING: '1',
    },
  }),
  read: (file_path) => tool('Read', { file_path }),
  write: (file_path, content) => tool('Write', { file_path, content }),
  shell: (command) => tool('Bash', { command }),
  team: (name, input) => tool(`mcp__swarm__${name}`, input),
  login: 'claude auth login',
};

export const kimi: Subject = {
  agent: ({ url }) => ({
    id: 'kimi',
    adapter: 'kimi',
    env: {
      ...homeWith(),
      KIMI_MODEL_NAME: 'm1',
      KIMI_MODEL_PROVIDER_TYPE: 'openai',
      KIMI_MODEL_BASE_URL: `${url}/v1`,
      KIMI_MODEL_API_KEY: 'dummy',
      KIMI_DISABLE_TELEMETRY: '1',
      KIMI_CODE_NO_AUTO_UPDATE: '1',
      KIMI_CODE_MODEL_CATALOG_REFRESH_ON_START: '0',
    },
  }),
  read: (path) => tool('Read', { path }),
  write: (path, content) => tool('Write', { path, content }),
  shell: claude.shell,
  team: claude.team,
  login: 'kimi login',
};

const openCodeConfig = (url, more) => ({
  model: 'mock/m1',
  enabled_providers: ['mock'],
  share: 'disabled',
  provider: {
    mock: {
      npm: '@ai-sdk/openai-compatible',
      options: { baseURL: `${url}/v1`, apiKey: 'dummy' },
      models: {
        m1: {
          cost: { input: 3, output: 15 },
          limit: { context: 200_000, output: 8000 },
          modalities: { input: ['text', 'image'], output: ['text'] },
        },
      },
    },
  },
  ...more,
});

export const opencode: Subject = {
  agent: ({ url }, config = {}) => ({
    id: 'opencode',
    adapter: 'opencode',
    env: {
      ...homeWith(),
      OPENCODE_CONFIG_CONTENT: JSON.stringify(openCodeConfig(url, config)),
      OPENCODE_DISABLE_AUTOUPDATE: '1',
      OPENCODE_DISABLE_MODELS_FETCH: '1',
      OPENCODE_DISABLE_LSP_DOWNLOAD: '1',
      OPENCODE_DISABLE_DEFAULT_PLUGINS: '1',
      OPENCODE_DISABLE_CLAUDE_CODE: '1',
      npm_config_offline: 'true',
    },
  }),
  read: (filePath) => tool('read', { filePath }),
  write: (filePath, content) => tool('write', { filePath, content }),
  shell: (command) => tool('bash', { command, description: 'Run it' }),
  team: (name, input) => tool(`swarm_${name}`, input),
  login: 'opencode auth login',
};

const codexConfig = (url) => `model = "gpt-5.5"
model_provider = "mock"
check_for_update_on_startup = false
web_search = "disabled"
analytics = { enabled = false }
feedback = { enabled = false }
features = { plugins = false, apps = false }
model_providers.mock = { name = "mock", base_url = "${url}/v1", env_key = "MOCK_KEY", wire_api = "responses" }
`;

export const codex: Subject = {
  agent: ({ url }) => ({
    id: 'codex',
    adapter: 'codex',
    env: { ...homeWith({ '.codex/config.toml': codexConfig(url) }), MOCK_KEY: 'dummy' },
  }),
  read: (path) => codex.shell(`cat ${path}`),
  write: (path, content) => tool('apply_patch', `*** Begin Patch\n*** Add File: ${path}\n+${content}\n*** End Patch`),
  shell: (cmd) => tool('exec_command', { cmd }),
  team: (name, input) => tool(`mcp__swarm.${name}`, input),
  login: 'codex login',
  countsLate: true,
  // Codex makes five requests before each retry notice.
  maxRequests: 20,
};

const GEMINI_SETTINGS = {
  security: { auth: { selectedType: 'gemini-api-key' } },
  privacy: { usageStatisticsEnabled: false },
  telemetry: { enabled: false },
  general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
};

export const gemini: Subject = {
  agent: ({ url }) => ({
    id: 'gemini',
    adapter: 'gemini',
    model: 'gemini-2.5-pro',
    env: {
      ...homeWith({ '.gemini/settings.json': JSON.stringify(GEMINI_SETTINGS) }),
      GEMINI_API_KEY: 'dummy',
      GOOGLE_GEMINI_BASE_URL: url,
    },
  }),
  read: (file_path) => tool('read_file', { file_path }),
  write: (file_path, content) => tool('write_file', { file_path, content }),
  shell: (command) => tool('run_shell_command', { command }),
  team: (name, input) => tool(`mcp_swarm_${name}`, input),
  login: 'GEMINI_API_KEY',
  skipsCall: true,
};
