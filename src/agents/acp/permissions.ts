// Nobody is there to ask, so every question of an agent's is answered at once, from the turn's access.
import type {
  RequestPermissionRequest,
  RequestPermissionResponse,
  ToolCallUpdate,
  ToolKind,
} from '@agentclientprotocol/sdk';
import { confine } from '../../files/confine.js';
import type { Turn } from '../adapter.js';
import type { Access } from '../api.js';
import { SERVER_NAME } from '../tools/server.js';

const READING: ToolKind[] = ['read', 'search', 'think'];
const WRITING: ToolKind[] = ['edit', 'delete', 'move'];
const ALLOWED: Record<Access, ToolKind[]> = {
  read: READING,
  edits: [...READING, ...WRITING],
  shell: [...READING, ...WRITING, 'execute', 'fetch', 'switch_mode', 'other'],
};

type Rules = Pick<Turn, 'access' | 'cwd' | 'tools'>;

/** `call` is all that the agent has said of the call, since the question itself may not repeat it. */
export async function answerPermission(
  turn: Rules,
  call: ToolCallUpdate,
  options: RequestPermissionRequest['options'],
): Promise<RequestPermissionResponse> {
  const yes = options.filter(({ kind }) => kind === 'allow_once');
  // Several ways to say yes make it a question with choices, and a guess would pass for the user's answer.
  const isAllowed = yes.length === 1 && (await mayUse(turn, call));
  const chosen = isAllowed ? yes[0] : options.find(({ kind }) => kind === 'reject_once');
  return { outcome: chosen ? { outcome: 'selected', optionId: chosen.optionId } : { outcome: 'cancelled' } };
}

async function mayUse({ access, cwd, tools }: Rules, call: ToolCallUpdate): Promise<boolean> {
  const kind = call.kind ?? 'other';
  if (kind === 'other' && tools.some(({ name }) => titlesOf(name).includes(call.title ?? ''))) return true;
  if (!ALLOWED[access].includes(kind)) return false;
  if (!WRITING.includes(kind)) return true;
  const places = await Promise.allSettled((call.locations ?? []).map(({ path }) => confine(cwd, path)));
  return places.every(({ status }) => status === 'fulfilled');
}

/** How agents show a call to one of the team's tools. */
function titlesOf(tool: string): string[] {
  return [`mcp__${SERVER_NAME}__${tool}`, `${SERVER_NAME}_${tool}`, `${tool} (${SERVER_NAME} MCP Server)`];
}
