// Adapters depend on large SDKs, so each adapter is loaded on first use.
import type { AgentSettings } from '../core/settings/settings.js';
import type { Adapter } from './adapter.js';
import type { BuiltInKind } from './kinds.js';

type Loader = () => Promise<{ adapter: Adapter }>;

const LOADERS = new Map<string, Loader>(
  Object.entries({
    'claude-code': () => import('./streaming/claude-code.js'),
    kimi: () => import('./acp/kimi.js'),
    opencode: () => import('./streaming/opencode.js'),
    codex: () => import('./streaming/codex.js'),
    gemini: () => import('./acp/gemini.js'),
    acp: () => import('./acp/any.js'),
    command: () => import('./command.js'),
    model: () => import('./model/adapter.js'),
  } satisfies Record<BuiltInKind, Loader>),
);

/** The settings have been validated, so an adapter that is not built in is the path of a module. */
export async function loadAdapter(agent: Pick<AgentSettings, 'adapter'>): Promise<Adapter> {
  const load = LOADERS.get(agent.adapter) ?? (() => import('./module/adapter.js'));
  return (await load()).adapter;
}
