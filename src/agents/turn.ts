import type { AgentSettings, Limits } from '../core/settings.js';
import type { Turn, TurnResult } from './adapter.js';
import type { Supervisor } from './process/supervisor.js';
import { adapterOf } from './registry.js';

/** What a program can learn of its turn without reading the prompt. Each becomes a `SWARM_` variable. */
export interface TurnFacts {
  run: string;
  task?: string;
  attempt?: number;
  role?: string;
  meeting?: string;
  round?: number;
}

export interface TurnRequest extends Omit<Turn, 'spawn'> {
  facts: TurnFacts;
  limits: Pick<Limits, 'turn' | 'silence'>;
  signal: AbortSignal;
}

export function takeTurn(supervisor: Supervisor, agent: AgentSettings, request: TurnRequest): Promise<TurnResult> {
  const { facts, limits, signal, ...turn } = request;
  const variables = {
    SWARM_RUN: facts.run,
    SWARM_TASK: facts.task ?? '',
    SWARM_AGENT: agent.id,
    SWARM_TURN: turn.kind,
    SWARM_ATTEMPT: String(facts.attempt ?? ''),
    SWARM_ROLE: facts.role ?? '',
    SWARM_MEETING: facts.meeting ?? '',
    SWARM_ROUND: String(facts.round ?? ''),
  };
  return adapterOf(agent).run(agent, {
    ...turn,
    spawn: ({ stop, env, ...spec }) =>
      supervisor.run({
        ...spec,
        cwd: turn.cwd,
        env: { ...agent.env, ...env, ...variables },
        limits: { totalMs: limits.turn, silenceMs: limits.silence },
        signal: stop ? AbortSignal.any([signal, stop]) : signal,
      }),
  });
}
