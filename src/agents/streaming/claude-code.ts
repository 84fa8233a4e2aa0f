import { readFile } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { paragraphs } from '../../core/text.js';
import { isTooDeep, TOO_DEEP } from '../../core/validation/nesting.js';
import type { Turn } from '../adapter.js';
import type { Access } from '../api.js';
import { toolEvent } from '../events.js';
import type { RetryMonitor } from '../retry-monitor.js';
import { sinceResuming } from '../usage-meter.js';
import { ClaudeInput, userLine } from './claude-input.js';
import { rateLimitSchema, windowsOf } from './claude-quota.js';
import type { LaunchTurn, Reader } from './cli.js';
import { streamingAdapter } from './driver.js';

/** With these flags the CLI never asks for permission. Plan mode is not used, because removing tools is safer. */
const ACCESS: Record<Access, string[]> = {
  read: ['--permission-mode', 'dontAsk', '--tools', 'Read,Grep,Glob', '--strict-mcp-config'],
  edits: [
    '--permission-mode',
    'acceptEdits',
    '--tools',
    'Read,Grep,Glob,Edit,Write,NotebookEdit',
    '--strict-mcp-config',
  ],
  shell: ['--permission-mode', 'acceptEdits', '--allowedTools', 'Bash,WebFetch,WebSearch'],
};

export const adapter = streamingAdapter({
  async launch({ model }, turn) {
    const { access, schema, session, mcp, images, takesMessages } = turn;
    const readsJson = takesMessages || images.length > 0;
    const servers = mcp && JSON.stringify({ mcpServers: { [mcp.name]: { command: mcp.command, args: mcp.args } } });
    return {
      args: [
        ...['-p', '--output-format', 'stream-json', '--verbose', ...ACCESS[access]],
        ...(servers ? ['--mcp-config', servers, '--allowedTools', `mcp__${mcp.name}`] : []),
        ...(readsJson ? ['--input-format', 'stream-json'] : []),
        ...(takesMessages ? ['--replay-user-messages'] : []),
        ...(model ? ['--model', model] : []),
        ...(schema ? ['--json-schema', JSON.stringify(schema)] : []),
        ...(session ? ['--resume', session.id] : []),
      ],
      // Inherited when Swarm was started from inside Claude Code, where it marks a nested session.
      env: { CLAUDECODE: '' },
      input: readsJson ? await promptLine(turn) : undefined,
    };
  },
  reader: (turn, retryMonitor) => new ClaudeReader(turn, retryMonitor),
  replyOutlastsErrors: true,
  status: { args: ['auth', 'status'], loggedOut: (output) => /"loggedIn":\s*false/.test(output) },
  // Claude Code runs hooks before it looks for a prompt. It ends at the first flag that it does not know, and names it.
  stopArgs: ['--end-of-swarm-arguments'],
});

async function promptLine({ prompt, images }: LaunchTurn): Promise<string> {
  const blocks = await Promise.all(
    images.map(async ({ path, mediaType }) => ({
      type: 'image',
      source: { type: 'base64', media_type: mediaType, data: await readFile(path, 'base64') },
    })),
  );
  return userLine([...blocks, { type: 'text', text: prompt }]);
}

const count = z.number().catch(0);
const usageSchema = z
  .object({
    input_tokens: count,
    cache_read_input_tokens: count,
    cache_creation_input_tokens: count,
    output_tokens: count,
  })
  .transform(
    ({ input_tokens, cache_read_input_tokens: read, cache_creation_input_tokens: written, output_tokens }) => ({
      input_tokens: input_tokens + read + written,
      cached_input_tokens: read,
      cache_write_tokens: written,
      output_tokens,
    }),
  )
  .nullable()
  .catch(null);

const resultSchema = z.object({
  type: z.literal('result'),
  subtype: z.string().catch(''),
  is_error: z.boolean().catch(false),
  result: z.string().catch(''),
  errors: z.array(z.string()).catch([]),
  structured_output: z.unknown().optional(),
  api_error_status: z.number().nullable().catch(null),
  /** The cost of the whole session, including earlier turns. */
  total_cost_usd: z.number().catch(0),
  usage: usageSchema,
});

const assistantSchema = z.object({
  type: z.literal('assistant'),
  error: z.string().optional(),
  /** Set on the messages of a subagent. */
  parent_tool_use_id: z.string().nullish(),
  message: z.object({
    id: z.string().optional(),
    model: z.string().optional(),
    usage: usageSchema,
    content: z.array(
      z.object({ text: z.string().optional(), name: z.string().optional(), input: z.unknown().optional() }),
    ),
  }),
});

const eventSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('system'),
    subtype: z.string(),
    session_id: z.string().optional(),
    error: z.string().catch('no connection'),
    error_status: z.number().nullish(),
    retry_delay_ms: count,
  }),
  z.object({
    type: z.literal('rate_limit_event'),
    rate_limit_info: rateLimitSchema,
  }),
  z.object({ type: z.literal('user'), uuid: z.string().catch('') }),
  assistantSchema,
  resultSchema,
]);

const STATUS_OF_ERROR: Record<string, number> = {
  authentication_failed: 401,
  account_on_hold: 403,
  cloud_credential_error: 403,
  oauth_org_not_allowed: 403,
  billing_error: 402,
  rate_limit: 429,
  server_error: 500,
};

class ClaudeReader implements Reader {
  reply: string | null = null;
  #earlierReplies = '';
  #model: string | undefined;
  #status: number | undefined;
  #resetsAt: number | undefined;
  /** The ids of the counted messages. Each block of a message is one event, which repeats the message's usage. */
  readonly #counted = new Set<string | undefined>();
  readonly #input: ClaudeInput | null;
  /** The tokens of the results so far. A message that comes too late for one result gets another. */
  readonly #tokens = { input_tokens: 0, cached_input_tokens: 0, cache_write_tokens: 0, output_tokens: 0 };

  constructor(
    private readonly turn: Turn,
    private readonly retryMonitor: RetryMonitor,
  ) {
    this.#input = turn.mailbox && new ClaudeInput(turn.mailbox);
  }

  input(first: string): string | Readable {
    this.#input?.stream.write(first);
    return this.#input?.stream ?? first;
  }

  read(line: string): void {
    const event = parseJson(eventSchema, line);
    if (event?.type === 'result') this.#readResult(event);
    else if (event?.type === 'assistant') this.#readMessage(event);
    else if (event?.type === 'user') {
      this.#input?.echoed(event.uuid);
      void this.turn.mayContinue();
    } else if (event?.type === 'rate_limit_event') {
      const { status, resetsAt } = event.rate_limit_info;
      this.#resetsAt = status === 'rejected' && resetsAt ? resetsAt * 1000 : undefined;
      const windows = windowsOf(event.rate_limit_info);
      if (windows.length > 0) this.turn.onQuota?.(windows);
    } else if (event?.subtype === 'init' && event.session_id) {
      this.turn.emit({ type: 'session', id: event.session_id });
      this.#input?.begin();
    } else if (event?.subtype === 'api_retry') {
      const { error, error_status: status, retry_delay_ms } = event;
      this.turn.emit({ type: 'output', text: `The request to the model failed (${status ?? error}).\n` });
      this.retryMonitor.retrying({
        status: status ?? undefined,
        message: error,
        retryAt: this.#resetsAt ?? Date.now() + retry_delay_ms,
      });
    }
  }

  #readMessage({ error, parent_tool_use_id, message }: z.infer<typeof assistantSchema>): void {
    const { id, model, usage, content } = message;
    this.#status = STATUS_OF_ERROR[error ?? ''];
    if (error === undefined && usage && !this.#counted.has(id)) {
      this.#counted.add(id);
      this.#model ??= model;
      this.retryMonitor.recovered();
      if (!parent_tool_use_id && this.#input?.confirmEchoed()) this.#reopen();
      this.turn.emit({ type: 'usage', ...usage, model });
    }
    for (const { text, name, input } of content) {
      if (text) this.turn.emit({ type: 'output', text: `${text}\n` });
      if (name) this.turn.emit(toolEvent(name, input));
    }
  }

  /** A message that came too late for the result makes the agent work on, so the turn has not finished after all. */
  #reopen(): void {
    this.#earlierReplies = paragraphs(this.#earlierReplies, this.reply);
    this.reply = null;
  }

  #readResult(event: z.infer<typeof resultSchema>): void {
    const { usage, is_error, result, errors, subtype, structured_output } = event;
    this.#input?.end();
    if (usage && usage.input_tokens > 0) {
      for (const key of Object.keys(usage) as (keyof typeof usage)[]) this.#tokens[key] += usage[key];
      const usd = sinceResuming(event.total_cost_usd, this.turn.session?.usd);
      this.turn.emit({ type: 'usage', ...this.#tokens, model: this.#model, usd, total: true });
    }
    if (is_error) {
      const message = [result, ...errors].filter(Boolean).join('\n') || subtype;
      this.retryMonitor.failed({ status: event.api_error_status ?? this.#status, message, retryAt: this.#resetsAt });
    } else if (isTooDeep(structured_output)) this.retryMonitor.failed({ message: `the reply ${TOO_DEEP}` });
    else {
      this.reply =
        structured_output === undefined ? paragraphs(this.#earlierReplies, result) : JSON.stringify(structured_output);
    }
  }
}
