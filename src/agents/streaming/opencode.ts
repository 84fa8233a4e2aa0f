import stripJsonComments from 'strip-json-comments';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import { currentEnvironment } from '../../environment/current.js';
import { retryTime } from '../../models/vendor-errors.js';
import type { Turn } from '../adapter.js';
import type { Access } from '../api.js';
import { toolEvent } from '../events.js';
import type { RetryMonitor } from '../retry-monitor.js';
import { TOOL_CALL_TIMEOUT_MS } from '../tools/tool.js';
import type { LaunchTurn, Reader, Steps } from './cli.js';
import { streamingAdapter } from './driver.js';

/** OpenCode's plan agent can still write through the shell, so Swarm denies tools instead, which removes them. */
const DENIED: Record<Access, string[]> = {
  read: ['question', 'edit', 'bash', 'task', 'webfetch'],
  edits: ['question', 'bash', 'task', 'webfetch'],
  shell: ['question'],
};

export const adapter = streamingAdapter({
  launch: (agent, turn) =>
    Promise.resolve({
      args: [
        // Giving a title saves a model request. The log is the only sign that OpenCode is retrying.
        ...['run', '--format', 'json', '--title', 'Swarm', '--dir', turn.cwd, '--print-logs', '--log-level', 'ERROR'],
        ...(agent.model ? ['--model', agent.model] : []),
        ...(turn.session ? ['--session', turn.session.id] : []),
        ...turn.images.flatMap(({ path }) => ['--file', path]),
      ],
      env: { OPENCODE_CONFIG_CONTENT: JSON.stringify(configFor(agent, turn)) },
    }),
  reader: (turn, retryMonitor, steps) => new OpenCodeReader(turn, retryMonitor, steps),
  pausesForMessages: true,
  // OpenCode has free models, and providers that need no login.
  status: { args: ['--version'], loggedOut: () => false },
});

const group = z.record(z.string(), z.unknown()).catch({});
const configSchema = z.looseObject({ permission: group, mcp: group, experimental: group });

/** Merges with any settings that the user already has in OPENCODE_CONFIG_CONTENT. */
function configFor({ env }: AgentSettings, { access, mcp }: LaunchTurn): object {
  const userConfigText = env.OPENCODE_CONFIG_CONTENT ?? currentEnvironment().OPENCODE_CONFIG_CONTENT ?? '';
  const userConfig = parseJson(configSchema, stripJsonComments(userConfigText, { trailingCommas: true }));
  const server = mcp && {
    [mcp.name]: { type: 'local', command: [mcp.command, ...mcp.args], timeout: TOOL_CALL_TIMEOUT_MS },
  };
  return {
    ...userConfig,
    permission: { ...userConfig?.permission, ...Object.fromEntries(DENIED[access].map((tool) => [tool, 'deny'])) },
    mcp: { ...userConfig?.mcp, ...server },
    // OpenCode denies any call that would need permission. Without this flag it would then end the turn.
    experimental: { ...userConfig?.experimental, continue_loop_on_deny: true },
  };
}

const count = z.number().catch(0);
const tokensSchema = z.object({
  input: count,
  output: count,
  reasoning: count,
  cache: z.object({ read: count, write: count }),
});
const errorSchema = z.object({
  name: z.string(),
  data: z
    .object({ message: z.string(), statusCode: z.number(), responseHeaders: z.record(z.string(), z.string()) })
    .partial()
    .default({}),
});
const eventSchema = z.intersection(
  z.object({ sessionID: z.string().optional() }),
  z.discriminatedUnion('type', [
    z.object({ type: z.literal('step_start') }),
    z.object({ type: z.literal('text'), part: z.object({ text: z.string() }) }),
    z.object({
      type: z.literal('tool_use'),
      part: z.object({ tool: z.string(), state: z.object({ input: z.unknown() }) }),
    }),
    z.object({
      type: z.literal('step_finish'),
      part: z.object({ reason: z.string(), tokens: tokensSchema, cost: count }),
    }),
    z.object({ type: z.literal('error'), error: errorSchema }),
  ]),
);

class OpenCodeReader implements Reader {
  reply: string | null = null;
  #text = '';

  constructor(
    private readonly turn: Turn,
    private readonly retryMonitor: RetryMonitor,
    private readonly steps: Steps,
  ) {}

  read(line: string): void {
    const event = parseJson(eventSchema, line);
    switch (event?.type) {
      case 'step_start':
        this.#text = '';
        this.retryMonitor.recovered();
        this.steps.modelAnswered();
        if (event.sessionID) this.turn.emit({ type: 'session', id: event.sessionID });
        break;
      case 'text':
        this.#text += event.part.text;
        this.turn.emit({ type: 'output', text: `${event.part.text}\n` });
        break;
      case 'tool_use':
        this.turn.emit(toolEvent(event.part.tool, event.part.state.input));
        break;
      case 'step_finish':
        this.#finishStep(event.part);
        break;
      case 'error': {
        const { name, data } = event.error;
        const message = data.message ?? name;
        const retryAt = retryTime(message, Date.now(), new Headers(data.responseHeaders));
        this.retryMonitor.failed({ status: name === 'ProviderAuthError' ? 401 : data.statusCode, message, retryAt });
        break;
      }
      default:
    }
  }

  readError(line: string): void {
    const message = /message="stream error".* error\.error="(?:\w+: )?(.*)"/.exec(line)?.[1];
    if (message !== undefined) this.retryMonitor.retrying({ message }, { mayFallSilent: true });
  }

  #finishStep({ reason, tokens, cost }: { reason: string; tokens: z.infer<typeof tokensSchema>; cost: number }): void {
    const { input, output, reasoning, cache } = tokens;
    this.turn.emit({
      type: 'usage',
      input_tokens: input + cache.read + cache.write,
      cached_input_tokens: cache.read,
      cache_write_tokens: cache.write,
      output_tokens: output + reasoning,
      usd: cost,
    });
    if (reason === 'stop') this.reply = this.#text;
    else void this.turn.mayContinue();
    if (reason === 'tool-calls') this.steps.toolsFinished();
  }
}
