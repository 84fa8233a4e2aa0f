// What is known of each kind of agent without loading its adapter.
import type { AgentSettings } from '../core/settings.js';
import type { Adapter } from './adapter.js';

export interface AgentKind {
  /** What it runs when the settings give no `command`; null if they must, and undefined if it runs none. */
  program?: string | null;
  /** What such an agent is good at, unless its settings say. */
  capabilities: string[];
  /** Of the providers' keys, it gets those whose names match. */
  keys: RegExp;
  install?: string;
  login?: string;
  /** Whether it says what its model costs, or which model that is. */
  priced: boolean;
  load: () => Promise<{ adapter: Adapter }>;
}

const ALL_KEYS = /^/;
const NO_KEYS = /^$/;
const ALL_ROUND = ['coding', 'testing', 'code review'];

export const KINDS = new Map<string, AgentKind>(
  Object.entries({
    'claude-code': {
      program: 'claude',
      capabilities: ['system design', 'coding', 'code review', 'testing'],
      keys: /^(ANTHROPIC|CLAUDE)_/,
      install: 'npm install -g @anthropic-ai/claude-code',
      login: 'run `claude auth login`, or set ANTHROPIC_API_KEY and run `swarm down`',
      priced: true,
      load: () => import('./streaming/claude-code.js'),
    },
    kimi: {
      program: 'kimi',
      capabilities: ALL_ROUND,
      keys: /^(KIMI|MOONSHOT)_/,
      install: 'npm install -g @moonshot-ai/kimi-code',
      login: 'run `kimi login`',
      priced: false,
      load: () => import('./acp/kimi.js'),
    },
    opencode: {
      program: 'opencode',
      capabilities: ['coding', 'debugging', 'testing'],
      keys: ALL_KEYS,
      install: 'npm install -g opencode-ai',
      login: 'run `opencode auth login`',
      priced: true,
      load: () => import('./streaming/opencode.js'),
    },
    codex: {
      program: 'codex',
      capabilities: ALL_ROUND,
      keys: /^(OPENAI|CODEX)_/,
      install: 'npm install -g @openai/codex',
      login: 'run `codex login`',
      priced: false,
      load: () => import('./streaming/codex.js'),
    },
    gemini: {
      program: 'gemini',
      capabilities: ALL_ROUND,
      keys: /^(GEMINI|GOOGLE)_/,
      install: 'npm install -g @google/gemini-cli',
      login: 'run `gemini` and sign in, or set GEMINI_API_KEY and run `swarm down`',
      priced: true,
      load: () => import('./acp/gemini.js'),
    },
    acp: { program: null, capabilities: ['coding'], keys: ALL_KEYS, priced: false, load: () => import('./acp/any.js') },
    command: {
      program: null,
      capabilities: ['coding'],
      keys: ALL_KEYS,
      priced: false,
      load: () => import('./command.js'),
    },
    model: { capabilities: ['coding'], keys: NO_KEYS, priced: true, load: () => import('./model/adapter.js') },
  }),
);

const MODULE: AgentKind = {
  capabilities: ['coding'],
  keys: ALL_KEYS,
  priced: false,
  load: () => import('./module/adapter.js'),
};

export function isModulePath(adapter: string): boolean {
  return /\/|\.[cm]?[jt]s$/.test(adapter);
}

/** The settings have been checked, so what is not built in is a module. */
export function kindOfAgent({ adapter }: Pick<AgentSettings, 'adapter'>): AgentKind {
  return KINDS.get(adapter) ?? MODULE;
}

export function commandOf(agent: AgentSettings): string[] {
  return agent.command ?? [kindOfAgent(agent).program ?? ''];
}
