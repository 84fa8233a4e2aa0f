// No person is present, so Swarm answers each permission request immediately, based on the turn's access level.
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

/** `call` has all that the agent has sent about the tool call, because the permission request may omit details. */
export async function answerPermission(
  turn: Rules,
  call: ToolCallUpdate,
  options: RequestPermissionRequest['options'],
): Promise<RequestPermissionResponse> {
  const allowOptions = options.filter(({ kind }) => kind === 'allow_once');
  // Several "allow" options mean a multiple-choice question, and the agent would take a guess as the user's answer.
  const isAllowed = allowOptions.length === 1 && (await mayUse(turn, call));
  const chosen = isAllowed ? allowOptions[0] : options.find(({ kind }) => kind === 'reject_once');
  return { outcome: chosen ? { outcome: 'selected', optionId: chosen.optionId } : { outcome: 'cancelled' } };
}

async function mayUse({ access, cwd, tools }: Rules, call: ToolCallUpdate): Promise<boolean> {
  const kind = call.kind ?? 'other';
  if (kind === 'other' && tools.some(({ name }) => titlesOf(name).includes(call.title ?? ''))) return true;
  if (!ALLOWED[access].includes(kind)) return false;
  if (!WRITING.includes(kind)) return true;
  const locations = await Promise.allSettled((call.locations ?? []).map(({ path }) => confine(cwd, path)));
  return locations.every(({ status }) => status === 'fulfilled');
}

/** The titles that agents give to a call to one of the team's tools. */
function titlesOf(tool: string): string[] {
  return [`mcp__${SERVER_NAME}__${tool}`, `${SERVER_NAME}_${tool}`, `${tool} (${SERVER_NAME} MCP Server)`];
}
