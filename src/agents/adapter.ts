import type { AgentSettings } from '../core/settings/settings.js';
import type { AgentSession } from '../core/task/task.js';
import type { TurnFailure } from '../core/turns/failures.js';
import type { TurnKind } from '../core/turns/kind.js';
import type { TurnResult } from '../core/turns/requests.js';
import type { Routing } from '../models/router.js';
import type { ProcessExit } from '../process/exit.js';
import type { ProcessSpec } from '../process/supervisor.js';
import type { AgentEvent, McpLaunch, ModuleTurn } from './api.js';
import type { Tool } from './tools/tool.js';

export interface SpawnSpec extends Pick<ProcessSpec, 'command' | 'env' | 'input' | 'onOutput'> {
  stop?: AbortSignal;
  /** Leaves it to `stop` to end the process when the turn is cut short, so that it can be asked first. */
  gentle?: boolean;
  limitMs?: number;
}

/** Runs a program with the agent's environment. Its whole process tree ends with it. */
export type Spawn = (spec: SpawnSpec) => Promise<ProcessExit>;

export interface Turn extends Pick<ModuleTurn, 'prompt' | 'cwd' | 'access' | 'schema' | 'images' | 'signal'> {
  kind: TurnKind;
  session: AgentSession | null;
  /** The team's tools, and the server that offers them; none in a meeting. */
  tools: Tool[];
  mcp: McpLaunch | null;
  /** Adds to what `mcp` offers. */
  offer: (tools: Tool[]) => void;
  routing: Routing;
  /** The user's checkout, and a place in the state folder that lasts as long as the run. */
  folders: { repository: string; sessions: string };
  redact: (text: string) => string;
  emit: (event: AgentEvent) => void;
  /** A sign of life that is no event. */
  heard: () => void;
  /** To be asked between calls to a model. At a budget it answers false, and aborts `signal`. */
  mayGoOn: () => Promise<boolean>;
  spawn: Spawn;
  /** Writes a file that is deleted when the turn ends, and returns its path. */
  scratchFile: (name: string, content: string) => Promise<string>;
}

/** Drives one kind of agent. Whatever goes wrong with the agent is a `failure` in the result, never an exception. */
export interface Adapter {
  run(agent: AgentSettings, turn: Turn): Promise<TurnResult>;
  /** Asks whether it is logged in, which costs nothing. */
  check?(agent: AgentSettings, place: { cwd: string; spawn: Spawn }): Promise<TurnFailure | null>;
}

/** The failure that a process's ending amounts to; null for a clean exit. */
export function failureOf(ending: ProcessExit, output: string): TurnFailure | null {
  if (ending.how === 'exited' && ending.exitCode === 0) return null;
  const kinds = { exited: 'failed', killed: 'failed', aborted: 'interrupted', not_started: 'unusable' } as const;
  return { kind: kinds[ending.how], reason: ending.reason, output };
}
