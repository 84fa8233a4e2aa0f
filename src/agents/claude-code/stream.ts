// Reads Claude Code's `--output-format stream-json`.
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { headline } from '../../core/text.js';
import type { AgentEvent } from '../adapter.js';

const tokens = z.number().catch(0);

const resultSchema = z.object({
  type: z.literal('result'),
  subtype: z.string().catch(''),
  is_error: z.boolean().catch(false),
  result: z.string().catch(''),
  errors: z.array(z.string()).catch([]),
  structured_output: z.unknown().optional(),
  api_error_status: z.number().nullable().catch(null),
  /** Of the whole session, earlier turns included. */
  total_cost_usd: z.number().nullable().catch(null),
  usage: z
    .object({
      input_tokens: tokens,
      cache_read_input_tokens: tokens,
      cache_creation_input_tokens: tokens,
      output_tokens: tokens,
    })
    .nullable()
    .catch(null),
});
export type ClaudeResult = z.infer<typeof resultSchema>;

const blockSchema = z.object({
  type: z.string(),
  text: z.string().optional(),
  name: z.string().optional(),
  input: z.record(z.string(), z.unknown()).optional(),
});

const eventSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('system'),
    subtype: z.string(),
    session_id: z.string().optional(),
    error_status: z.number().nullish(),
  }),
  z.object({
    type: z.literal('assistant'),
    error: z.string().optional(),
    message: z.object({ content: z.array(blockSchema) }),
  }),
  resultSchema,
]);

const STATUS_OF_ERROR: Record<string, number> = { authentication_failed: 401, billing_error: 402, rate_limit: 429 };

export class ClaudeStream {
  sessionId: string | null = null;
  result: ClaudeResult | null = null;
  /** The HTTP status of the latest request to the model, if it failed. */
  errorStatus: number | null = null;

  constructor(private readonly onEvent: (event: AgentEvent) => void) {}

  /** Kinds of event that are not known here are passed over, since each version adds some. */
  read(line: string): void {
    const event = parseJson(eventSchema, line);
    if (event?.type === 'result') {
      this.result = event;
      this.errorStatus = event.api_error_status ?? this.errorStatus;
    } else if (event?.type === 'assistant') {
      this.errorStatus = STATUS_OF_ERROR[event.error ?? ''] ?? null;
      for (const block of event.message.content) this.#readBlock(block);
    } else if (event?.subtype === 'init' && event.session_id) {
      this.sessionId = event.session_id;
      this.onEvent({ type: 'session', id: event.session_id });
    } else if (event?.subtype === 'api_retry') {
      this.errorStatus = event.error_status ?? null;
      this.onEvent({
        type: 'output',
        text: `The request to the model failed (${event.error_status ?? 'no connection'}).\n`,
      });
    }
  }

  #readBlock({ type, text, name, input }: z.infer<typeof blockSchema>): void {
    if (type === 'text' && text) this.onEvent({ type: 'output', text: `${text}\n` });
    if (type !== 'tool_use' || !name) return;
    const subject = input?.file_path ?? input?.command ?? input?.pattern;
    this.onEvent({ type: 'tool', name, detail: typeof subject === 'string' ? headline(subject, 200) : '' });
  }
}
