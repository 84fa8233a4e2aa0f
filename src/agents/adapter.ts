import type { QuotaWindow } from '../core/budget/quota.js';
import type { AgentSettings } from '../core/settings/settings.js';
import type { AgentSession } from '../core/task/task.js';
import type { TurnFailure } from '../core/turns/failures.js';
import type { TurnKind } from '../core/turns/kind.js';
import type { TurnResult } from '../core/turns/requests.js';
import type { Routing } from '../models/router.js';
import type { ProcessExit } from '../process/exit.js';
import type { ProcessSpec } from '../process/supervisor.js';
import type { Access, AgentEvent, McpLaunch, ModuleTurn } from './api.js';
import type { Mailbox } from './mailbox.js';
import type { Scratch } from '../files/scratch.js';
import type { Tool } from './tools/tool.js';

export interface SpawnSpec extends Pick<ProcessSpec, 'command' | 'env' | 'input' | 'onOutput'> {
  stop?: AbortSignal;
  /** If the turn is interrupted, only `stop` kills the process, so that the adapter can first ask it to exit. */
  graceful?: boolean;
  limitMs?: number;
}

/** Runs a program with the agent's environment. When the program exits, its whole process tree is killed. */
export type Spawn = (spec: SpawnSpec) => Promise<ProcessExit>;

export interface Turn extends Pick<ModuleTurn, 'prompt' | 'cwd' | 'access' | 'schema' | 'images' | 'signal'> {
  kind: TurnKind;
  session: AgentSession | null;
  /** Whether the turn's programs run in Swarm's sandbox. */
  isSandboxed?: boolean;
  /** Only what is new. It replaces `prompt` if the agent does resume `session`. */
  followUp?: string;
  /** The team's tools, and the MCP server that offers them. A meeting has neither. */
  tools: Tool[];
  mcp: McpLaunch | null;
  /** Adds tools to the `mcp` server. */
  offer: (tools: Tool[]) => void;
  /** Messages for the agent that arrive during the turn. Null if none can arrive. */
  mailbox: Mailbox | null;
  routing: Routing;
  /** The user's checkout, and a folder inside the state folder that lasts as long as the run. */
  folders: { repository: string; sessions: string };
  redact: (text: string) => string;
  emit: (event: AgentEvent) => void;
  /** Receives what is left of a subscription's quota, whenever the CLI reports it. */
  onQuota?: (windows: QuotaWindow[]) => void;
  /** Resets the silence timeout without emitting an event. */
  noteActivity: () => void;
  /** Call this between model calls. When a budget is used up, it returns false and aborts `signal`. */
  mayContinue: () => Promise<boolean>;
  spawn: Spawn;
  /** Writes a file that is deleted when the turn ends, and returns its path. */
  scratchFile: (name: string, content: string) => Promise<string>;
}

export interface CheckContext {
  cwd: string;
  spawn: Spawn;
  /** What the agent may do in a task. */
  access: Access;
  scratch: Scratch;
}

/** Drives one kind of agent. Whatever goes wrong with the agent is a `failure` in the result, never an exception. */
export interface Adapter {
  run(agent: AgentSettings, turn: Turn): Promise<TurnResult>;
  /** Checks whether the agent accepts its arguments and is logged in. The check costs nothing. */
  check?(agent: AgentSettings, context: CheckContext): Promise<TurnFailure | null>;
}

/** Converts a process's exit into a turn failure. Returns null for a clean exit. */
export function failureOf(exit: ProcessExit, output: string): TurnFailure | null {
  if (exit.how === 'exited' && exit.exitCode === 0) return null;
  const kinds = { exited: 'failed', killed: 'failed', aborted: 'interrupted', not_started: 'unusable' } as const;
  return { kind: kinds[exit.how], reason: exit.reason, output };
}
