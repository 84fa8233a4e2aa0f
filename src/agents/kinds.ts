// The facts about each kind of agent that are available without loading its adapter.
import type { AgentSettings } from '../core/settings/settings.js';

export interface AgentKind {
  /** The default program. Null if the settings must give a `command`; undefined if the adapter runs no program. */
  program?: string | null;
  /** What such an agent is good at, unless its settings list capabilities. */
  capabilities: string[];
  /** The agent gets only the provider keys whose variable names match. */
  keys: RegExp;
  /** The maker of the model, for a CLI that is tied to one. */
  vendor?: string;
  /** Whether a later turn in the same folder can continue a conversation, with all that the agent has read. */
  keepsConversations?: boolean;
  /** The arguments that open a conversation in a terminal, before the session's id. */
  reopen?: string[];
  install?: string;
  /** The version of the CLI that the tests run. */
  testedVersion?: string;
  login?: string;
  /** Whether the agent reports its cost, or the name of its model. */
  priced: boolean;
}

const ALL_KEYS = /^/;
const NO_KEYS = /^$/;
const GENERAL_CAPABILITIES = ['coding', 'testing', 'code review'];

const BUILT_IN = {
  'claude-code': {
    program: 'claude',
    keepsConversations: true,
    vendor: 'anthropic',
    capabilities: ['system design', 'coding', 'code review', 'testing'],
    keys: /^(ANTHROPIC|CLAUDE)_/,
    reopen: ['--resume'],
    install: 'npm install -g @anthropic-ai/claude-code',
    testedVersion: '2.1.353',
    login: 'run `claude auth login`, or set ANTHROPIC_API_KEY',
    priced: true,
  },
  kimi: {
    program: 'kimi',
    keepsConversations: true,
    vendor: 'moonshot',
    capabilities: GENERAL_CAPABILITIES,
    keys: /^(KIMI|MOONSHOT)_/,
    reopen: ['--session'],
    install: 'npm install -g @moonshot-ai/kimi-code',
    testedVersion: '2.1.0',
    login: 'run `kimi login`',
    priced: false,
  },
  opencode: {
    program: 'opencode',
    keepsConversations: true,
    capabilities: ['coding', 'debugging', 'testing'],
    keys: ALL_KEYS,
    reopen: ['--session'],
    install: 'npm install -g opencode-ai',
    testedVersion: '1.19.5',
    login: 'run `opencode auth login`',
    priced: true,
  },
  codex: {
    program: 'codex',
    keepsConversations: true,
    vendor: 'openai',
    capabilities: GENERAL_CAPABILITIES,
    keys: /^(OPENAI|CODEX)_/,
    // With its daemon, Codex keeps the conversation locked after the terminal has closed.
    reopen: ['resume', '--no-daemon'],
    install: 'npm install -g @openai/codex',
    testedVersion: '0.177.3',
    login: 'run `codex login`',
    priced: false,
  },
  gemini: {
    program: 'gemini',
    keepsConversations: true,
    vendor: 'google',
    capabilities: GENERAL_CAPABILITIES,
    keys: /^(GEMINI|GOOGLE)_/,
    reopen: ['--skip-trust', '--resume'],
    install: 'npm install -g @google/gemini-cli',
    testedVersion: '0.72.0',
    login: 'set GEMINI_API_KEY, and choose it with `/auth` in `gemini`',
    priced: true,
  },
  acp: { program: null, keepsConversations: true, capabilities: ['coding'], keys: ALL_KEYS, priced: false },
  command: {
    program: null,
    capabilities: ['coding'],
    keys: ALL_KEYS,
    priced: false,
  },
  model: { capabilities: ['coding'], keys: NO_KEYS, priced: true },
} satisfies Record<string, AgentKind>;

export type BuiltInKind = keyof typeof BUILT_IN;

export const KINDS = new Map<string, AgentKind>(Object.entries(BUILT_IN));

const MODULE: AgentKind = {
  capabilities: ['coding'],
  keys: ALL_KEYS,
  priced: false,
};

export function isModulePath(adapter: string): boolean {
  return /\/|\.[cm]?[jt]s$/.test(adapter);
}

/** The settings have been validated, so an adapter that is not built in is a module. */
export function kindOfAgent({ adapter }: Pick<AgentSettings, 'adapter'>): AgentKind {
  return KINDS.get(adapter) ?? MODULE;
}

export function commandOf(agent: AgentSettings): string[] {
  return agent.command ?? [kindOfAgent(agent).program ?? ''];
}

/** An agent with the `command` or `acp` adapter runs one of the known CLIs if its command names that CLI's program. */
export function runsProgram(agent: AgentSettings, program: string): boolean {
  const words = [kindOfAgent(agent).program, ...(agent.command ?? [])].join(' ');
  return new RegExp(String.raw`(^|[\s/;&|('"])${program}(-[\w-]+)?($|[\s@;&|)'"])`).test(words);
}

/** The command that opens a conversation in a terminal, in the folder where it began. Null if the agent has none. */
export function interactiveCommand(agent: AgentSettings, sessionId: string): string[] | null {
  const { reopen } = kindOfAgent(agent);
  return reopen ? [...commandOf(agent), ...reopen, sessionId, ...(agent.model ? ['--model', agent.model] : [])] : null;
}
