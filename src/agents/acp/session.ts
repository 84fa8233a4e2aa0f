import {
  PROTOCOL_VERSION,
  type AgentCapabilities,
  type ClientContext,
  type LoadSessionResponse,
  type NewSessionResponse,
} from '@agentclientprotocol/sdk';
import * as z from 'zod';
import { UserError } from '../../core/errors.js';
import type { Turn } from '../adapter.js';

export interface Session {
  id: string;
  capabilities: AgentCapabilities;
  /** The model that the agent says it uses. */
  model: string | undefined;
}

const modelsSchema = z.object({ models: z.object({ currentModelId: z.string() }) });

/** Resumes the turn's session if the agent still has it. Otherwise starts a new session. */
export async function openSession(
  agent: ClientContext,
  { cwd, mcp, session }: Pick<Turn, 'cwd' | 'mcp' | 'session'>,
  { writesFiles, model }: { writesFiles: boolean; model: string | null },
): Promise<Session> {
  const { agentCapabilities: capabilities = {} } = await agent.request('initialize', {
    protocolVersion: PROTOCOL_VERSION,
    clientCapabilities: { fs: { readTextFile: false, writeTextFile: writesFiles } },
  });
  const sessionParams = { cwd, mcpServers: mcp ? [{ ...mcp, env: [] }] : [] };
  const load = async (id: string) => {
    return {
      ...(await agent.request<LoadSessionResponse | null>('session/load', { ...sessionParams, sessionId: id })),
      sessionId: id,
    };
  };
  const resumed = capabilities.loadSession && session ? await load(session.id).catch(() => null) : null;
  const { sessionId, ...state } = resumed ?? (await agent.request<NewSessionResponse>('session/new', sessionParams));

  // The user's default mode may skip permission requests, and Swarm needs them to enforce the access level.
  const { currentModeId, availableModes = [] } = state.modes ?? {};
  if (currentModeId !== 'default' && availableModes.some(({ id }) => id === 'default')) {
    await agent.request('session/set_mode', { sessionId, modeId: 'default' });
  }
  const choice = state.configOptions?.find(({ category }) => category === 'model');
  if (model !== null) {
    if (!choice) throw new UserError('the agent offers no choice of model; remove "model" from its settings');
    await agent.request('session/set_config_option', { sessionId, configId: choice.id, value: model });
  }
  const current =
    choice?.type === 'select' ? choice.currentValue : modelsSchema.safeParse(state).data?.models.currentModelId;
  return { id: sessionId, capabilities, model: model ?? current };
}
