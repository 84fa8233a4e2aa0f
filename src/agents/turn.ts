// Runs one turn with any adapter: applies the limits and the budget, serves the tools, and redacts keys.
import type { AgentSettings, Settings } from '../core/settings/settings.js';
import type { TurnFailure } from '../core/turns/failures.js';
import type { TurnOutcome, TurnResult } from '../core/turns/requests.js';
import { Scratch } from '../files/scratch.js';
import type { Secrets } from '../models/secrets.js';
import { watchLimits } from '../process/limits.js';
import { Tail } from '../process/output.js';
import type { ProcessSpec, Supervisor } from '../process/supervisor.js';
import type { Sandbox } from '../sandbox/sandbox.js';
import { environmentWithLogin } from './accounts/account.js';
import type { Adapter, Spawn, Turn } from './adapter.js';
import type { Access, AgentEvent } from './api.js';
import { loadAdapter } from './load-adapter.js';
import { Mailbox, type Send } from './mailbox.js';
import { MEMBER_VARIABLE, serveTools } from './tools/server.js';
import { UsageMeter } from './usage-meter.js';

/** Facts that a program can get without reading the prompt. Each fact becomes a `SWARM_` environment variable. */
export interface TurnFacts {
  run: string;
  task?: string;
  attempt?: number;
  role?: string;
  meeting?: string;
  round?: number;
}

export interface TurnRequest extends Pick<
  Turn,
  'kind' | 'prompt' | 'followUp' | 'cwd' | 'schema' | 'session' | 'images' | 'folders' | 'signal' | 'onQuota'
> {
  facts: TurnFacts;
  /** Gives a turn that is not work on a task the same permissions, for a checkout that is thrown away. */
  mayRun?: boolean;
  /** Overrides of the run's environment, for the turn's worktree. */
  env?: Record<string, string>;
  sandbox?: Sandbox | null;
  /** Creates the turn's tools. The signal aborts when the turn ends. */
  tools?: (signal: AbortSignal) => Turn['tools'];
  routing: Omit<Turn['routing'], 'signal'>;
  onEvent: (event: AgentEvent, soFar: Pick<TurnOutcome, 'usage' | 'session'>) => void;
  /** Returns the reason why no further model call may start, or null if the budget allows a call. */
  budgetReached: () => Promise<string | null>;
  /**
   * Called if the agent can take messages during this turn. `send` never throws and settles by the end of the turn. It
   * resolves to true only if the model gets the message in this turn.
   */
  onSteerable?: (send: Send) => void;
}

export interface TurnDependencies {
  supervisor: Supervisor;
  settings: Settings;
  secrets: Secrets;
}

export async function runTurn(
  dependencies: TurnDependencies,
  agent: AgentSettings,
  request: TurnRequest,
  adapter?: Adapter,
): Promise<TurnOutcome> {
  const { settings, secrets } = dependencies;
  const { redact } = secrets;
  const meter = new UsageMeter(settings.models.prices, agent.model, request.session);
  const trail = new Tail(2000);
  const { sandbox } = request;
  const scratch = sandbox?.scratch ?? new Scratch();
  const mailbox = request.onSteerable ? new Mailbox(request.onSteerable, redact) : null;

  // The first reason for stopping is the one that counts.
  const [stop, ended] = [new AbortController(), new AbortController()];
  const stopFor = (kind: TurnFailure['kind'], reason: string) => stop.abort({ kind, reason });
  const watch = watchLimits({ totalMs: settings.limits.turn, silenceMs: settings.limits.silence }, request.signal);
  void watch.exceeded.then(({ how, reason }) => stopFor(how === 'aborted' ? 'interrupted' : 'failed', reason));

  const emit = (event: AgentEvent) => {
    watch.noteActivity('');
    if (event.type === 'usage') meter.record(event);
    else if (event.type === 'session') meter.enter(event.id);
    else trail.add(textOf(event));
    request.onEvent(event, { usage: meter.usage(false), session: meter.session() });
  };
  const mayContinue = async () => {
    const reached = await request.budgetReached();
    if (reached !== null) stopFor('budget', `stops, since ${reached}`);
    return !stop.signal.aborted;
  };

  let result: TurnResult = { failure: { kind: 'interrupted', reason: '', output: '' }, reply: '' };
  let server;
  let began = false;
  let blockedBy: string | null | undefined;
  try {
    if (await mayContinue()) {
      began = true;
      const tools = request.tools?.(AbortSignal.any([stop.signal, ended.signal])) ?? [];
      const offered = [...tools];
      server =
        offered.length > 0 ? await serveTools(await scratch.path('team'), offered, () => watch.noteActivity('')) : null;
      const access = accessIn(request, agent, settings);
      const env = {
        ...request.env,
        ...(await environmentWithLogin(agent, secrets, { root: request.folders.repository, signal: stop.signal })),
        ...variablesOf(agent, request),
        SWARM_ACCESS: access,
        [MEMBER_VARIABLE]: server?.socket,
      };
      const turn: Turn = {
        ...request,
        ...{ access, tools, redact, emit, mayContinue, mailbox },
        prompt: redact(request.prompt),
        followUp: request.followUp && redact(request.followUp),
        signal: stop.signal,
        isSandboxed: Boolean(sandbox),
        routing: { ...request.routing, signal: stop.signal },
        mcp: server?.launch ?? null,
        offer: (more) => offered.push(...more),
        noteActivity: () => watch.noteActivity(''),
        spawn: spawner(
          dependencies.supervisor,
          { cwd: request.cwd, env, signal: stop.signal, confine: sandbox?.confine },
          watch.noteActivity,
        ),
        scratchFile: scratch.write,
      };
      result = await (adapter ?? (await loadAdapter(agent))).run(agent, turn);
      for (const refusal of sandbox?.refusals ?? []) emit({ type: 'output', text: `${refusal}\n` });
      if (sandbox && result.failure) result.failure = await blameSandbox(sandbox, result.failure);
      else blockedBy = await sandbox?.causeOf(result.reply);
    }
  } finally {
    mailbox?.close();
    watch.stop();
    ended.abort();
    await server?.close();
    await scratch.remove();
  }

  // A turn that succeeded while it was being stopped counts as a success.
  const failure =
    result.failure && stop.signal.aborted
      ? { output: result.failure.output, ...(stop.signal.reason as Omit<TurnFailure, 'output'>) }
      : result.failure;
  const wasRejected = failure !== null && ['quota', 'outage', 'unusable'].includes(failure.kind);
  return {
    failure: failure && { ...failure, reason: redact(failure.reason), output: redact(failure.output) },
    reply: redact(result.reply),
    usage: meter.usage(began && !wasRejected),
    session: meter.session(),
    trail: redact(trail.toString()),
    ...(blockedBy && { blockedBy: redact(blockedBy) }),
  };
}

export function accessIn(
  { kind, mayRun }: Pick<TurnRequest, 'kind' | 'mayRun'>,
  agent: AgentSettings,
  settings: Settings,
): Access {
  return kind === 'work' || mayRun ? (agent.permissions ?? settings.permissions) : 'read';
}

/** Another attempt would meet the same sandbox, so the agent counts as unusable until the settings change. */
async function blameSandbox(sandbox: Sandbox, failure: TurnFailure): Promise<TurnFailure> {
  if (!['failed', 'outage', 'unusable'].includes(failure.kind)) return failure;
  const cause = await sandbox.causeOf(`${failure.reason}\n${failure.output}`);
  return cause ? { ...failure, kind: 'unusable', reason: `${failure.reason}\n${cause}` } : failure;
}

export function textOf(event: Extract<AgentEvent, { type: 'output' | 'tool' }>): string {
  return event.type === 'output' ? event.text : `[${event.name}] ${event.detail}\n`;
}

export function spawner(
  supervisor: Supervisor,
  { cwd, env, signal, confine }: Pick<ProcessSpec, 'cwd' | 'env' | 'signal' | 'confine'>,
  noteActivity?: (text: string) => void,
): Spawn {
  return ({ stop, graceful, limitMs, onOutput, ...spec }) =>
    supervisor.run({
      ...spec,
      cwd,
      confine,
      env: { ...env, ...spec.env },
      limits: { totalMs: limitMs ?? Infinity },
      signal: AbortSignal.any([...(graceful ? [] : [signal]), ...(stop ? [stop] : [])]),
      onOutput(text, stream) {
        noteActivity?.(text);
        onOutput(text, stream);
      },
    });
}

function variablesOf(agent: AgentSettings, { facts, kind }: TurnRequest): Record<string, string> {
  return {
    SWARM_RUN: facts.run,
    SWARM_TASK: facts.task ?? '',
    SWARM_AGENT: agent.id,
    SWARM_TURN: kind,
    SWARM_ATTEMPT: String(facts.attempt ?? ''),
    SWARM_ROLE: facts.role ?? '',
    SWARM_MEETING: facts.meeting ?? '',
    SWARM_ROUND: String(facts.round ?? ''),
  };
}
