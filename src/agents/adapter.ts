import type { AgentSettings } from '../core/settings.js';
import type { AgentSession } from '../core/task.js';
import type { TurnFailure, TurnKind } from '../core/turns.js';
import type { Usage } from '../core/usage.js';
import type { Ending, ProcessSpec } from './process/supervisor.js';

export type AgentEvent =
  { type: 'session'; id: string } | { type: 'output'; text: string } | { type: 'tool'; name: string; detail: string };

/** One prompt, and all that the agent does about it. Only a `work` turn may change files. */
export interface Turn {
  kind: TurnKind;
  prompt: string;
  cwd: string;
  /** The JSON Schema that the reply must follow, if any. */
  schema: object | null;
  /** An earlier turn's session to go on with. */
  session: AgentSession | null;
  onEvent: (event: AgentEvent) => void;
  /** Runs a program in `cwd` with the turn's environment and limits. Its whole process tree ends with it. */
  spawn: (
    spec: Pick<ProcessSpec, 'command' | 'env' | 'input' | 'onOutput'> & { stop?: AbortSignal },
  ) => Promise<Ending>;
}

export interface TurnResult {
  failure: TurnFailure | null;
  reply: string;
  usage: Usage;
  session: AgentSession | null;
}

/** Drives one kind of agent. Whatever goes wrong with the agent is a `failure` in the result, never an exception. */
export interface Adapter {
  /** What such an agent is good at, unless its settings say. */
  capabilities: string[];
  /** The program that it runs when the settings give no `command`; null if they must. */
  program: string | null;
  run(agent: AgentSettings, turn: Turn): Promise<TurnResult>;
}

/** The failure that a process's ending amounts to; null for a clean exit. */
export function failureOf(ending: Ending, output: string): TurnFailure | null {
  if (ending.how === 'exited' && ending.exitCode === 0) return null;
  const kinds = { exited: 'failed', killed: 'failed', aborted: 'interrupted', not_started: 'unusable' } as const;
  return { kind: kinds[ending.how], reason: ending.reason, output };
}
