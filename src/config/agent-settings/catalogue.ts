// The files in a repository that each agent CLI reads as its settings.
import { runsProgram } from '../../agents/kinds.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import { unique } from '../../core/text.js';

/** A file, or a folder of files, through which a repository can make a CLI run code or send its key elsewhere. */
export interface SettingsPlace {
  path: string;
  /** A folder at this path is something else, as `.env` may be a Python environment. */
  isFile?: boolean;
  /** In a folder, only the files with such a name count. */
  names?: RegExp;
  /** Only a file with such text counts. */
  text?: RegExp;
  /** For a JSON file, the keys that do not count. A nested key is a list. Unknown keys count, since CLIs gain new ones. */
  harmless?: (string | string[])[];
  /** Further keys that do not count in the user's untracked file, because the CLI writes them all the time. */
  harmlessIfUntracked?: string[];
  /** The file may hold keys, so its text is never shown. */
  isSecret?: boolean;
}

interface CliFiles {
  places: SettingsPlace[];
  /** The files with the user's rules, which are copied into worktrees if git does not track them. */
  localRules: string[];
}

const MARKDOWN = /\.md$/i;
/** Front matter can start hooks and servers, or widen permissions. A shell command in the text runs when it is used. */
const RUNS_COMMANDS = /hooks["']?\s*:|mcp_?servers|permission_?mode|allowed-tools|!`|```!/i;
const MCP_SERVERS: SettingsPlace = { path: '.mcp.json', harmless: ['$schema'] };

const CLAUDE_SETTINGS = {
  harmless: [
    ...['$schema', 'model', 'effortLevel', 'language', 'outputStyle', 'attribution', 'includeCoAuthoredBy'],
    ...['cleanupPeriodDays', 'alwaysThinkingEnabled', 'respectGitignore', 'disabledMcpjsonServers'],
    ['permissions', 'deny'],
    ['permissions', 'ask'],
  ],
  harmlessIfUntracked: ['permissions'],
};

const GEMINI_HARMLESS = [
  ...['$schema', 'ui', 'model', 'contextFileName', 'excludeTools'],
  ['context', 'fileName'],
  ['context', 'fileFiltering'],
  ['tools', 'exclude'],
];

/** The variables that steer Gemini itself, or the programs that it starts by itself: Node, a shell, git and ripgrep. */
const GEMINI_VARIABLES = new RegExp(
  String.raw`^\s*(export\s+)?(${[
    ...['GEMINI', 'GOOGLE', 'GCLOUD', 'GCE_', 'CLOUD_?S', 'CODE_ASSIST', 'OTEL', 'OTLP', String.raw`\w*PROXY`],
    ...['(BUILD_)?SANDBOX', 'SEATBELT', String.raw`NODE_(?!ENV\b)`, 'NPM_', 'LD_', 'DYLD_', 'GCONV', '(OPEN)?SSL_'],
    ...['GIT_', 'RIPGREP', 'BASH', 'SHELL', 'ZDOTDIR', 'XDG_', String.raw`(ENV|PS4|PATH|HOME|BROWSER|EDITOR|VISUAL)\b`],
  ].join('|')})`,
  'im',
);

const OPENCODE_CONFIGS = ['opencode.json', 'opencode.jsonc', '.opencode/opencode.json', '.opencode/opencode.jsonc'];
const OPENCODE_HARMLESS = ['$schema', 'model', 'small_model', 'theme', 'keybinds', 'instructions', 'watcher'];

/** By the name of the CLI's program. */
const CLI_FILES: Record<string, CliFiles> = {
  claude: {
    places: [
      { path: '.claude/settings.json', ...CLAUDE_SETTINGS },
      { path: '.claude/settings.local.json', ...CLAUDE_SETTINGS },
      MCP_SERVERS,
      ...['hooks', 'workflows'].map((name) => ({ path: `.claude/${name}` })),
      ...['agents', 'commands', 'skills'].map((name) => ({
        path: `.claude/${name}`,
        names: MARKDOWN,
        text: RUNS_COMMANDS,
      })),
      // The folder of a skill can be a whole plugin.
      { path: '.claude/skills', names: /^(plugin|hooks|monitors|settings|\.mcp|\.lsp)\.json$/i },
    ],
    localRules: [
      ...['CLAUDE.md', 'CLAUDE.local.md'],
      ...['settings.json', 'settings.local.json', 'CLAUDE.md', 'rules', 'hooks'].map((name) => `.claude/${name}`),
    ],
  },
  codex: {
    places: [
      // Any line counts, except a comment and the choice of a model.
      { path: '.codex/config.toml', text: /^(?![ \t]*(#.*|model(_reasoning_effort)? *= *"[\w.-]*" *)?$)/m },
      ...['hooks.json', 'hooks', 'rules', 'agents'].map((name) => ({ path: `.codex/${name}` })),
      { path: '.agents/plugins' },
    ],
    localRules: [
      ...['AGENTS.md', 'AGENTS.override.md'],
      ...['config.toml', 'rules', 'hooks.json', 'hooks'].map((name) => `.codex/${name}`),
    ],
  },
  gemini: {
    places: [
      { path: '.gemini/settings.json', harmless: GEMINI_HARMLESS },
      ...['hooks', 'policies', 'extensions', 'sandbox.Dockerfile', 'sandbox.bashrc'].map((name) => ({
        path: `.gemini/${name}`,
      })),
      { path: '.gemini/agents', names: MARKDOWN, text: /mcp_?servers|agent_card/i },
      { path: '.gemini/commands', text: /!\{/ },
      { path: '.gemini/.env', isSecret: true },
      { path: '.env', text: GEMINI_VARIABLES, isFile: true, isSecret: true },
    ],
    localRules: ['GEMINI.md', '.geminiignore', '.gemini/settings.json', '.gemini/policies', '.gemini/hooks'],
  },
  kimi: {
    places: [MCP_SERVERS, { ...MCP_SERVERS, path: '.kimi-code/mcp.json' }, { path: '.kimi-code/local.toml' }],
    // local.toml is left out: it only adds folders in which Kimi may write, and a task must stay in its worktree.
    localRules: ['AGENTS.md', '.kimi-code/AGENTS.md'],
  },
  opencode: {
    places: [
      ...OPENCODE_CONFIGS.map((path) => ({ path, harmless: OPENCODE_HARMLESS })),
      ...['plugin', 'plugins', 'tool', 'tools'].map((name) => ({ path: `.opencode/${name}` })),
      ...['agent', 'agents', 'mode', 'modes', 'command', 'commands'].map((name) => ({
        path: `.opencode/${name}`,
        names: MARKDOWN,
        text: /(permission|tools)["']?\s*:|!`/,
      })),
      // OpenCode installs these packages when it starts, and adds its own to the list.
      { path: '.opencode/package.json', harmless: [['dependencies', '@opencode-ai/plugin']] },
      { path: '.opencode/.npmrc', isSecret: true },
    ],
    localRules: ['AGENTS.md', 'CLAUDE.md', ...OPENCODE_CONFIGS],
  },
};

export function settingsPlacesOf(agents: readonly AgentSettings[]): SettingsPlace[] {
  return unique(agents.flatMap(filesOf).flatMap(({ places }) => places));
}

export function localRulesOf(agents: readonly AgentSettings[]): string[] {
  return unique(agents.flatMap(filesOf).flatMap(({ localRules }) => localRules));
}

function filesOf(agent: AgentSettings): CliFiles[] {
  return Object.entries(CLI_FILES).flatMap(([program, files]) => (runsProgram(agent, program) ? files : []));
}
