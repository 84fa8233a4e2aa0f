import { createHash } from 'node:crypto';
import Anthropic from '@anthropic-ai/sdk';
import * as z from 'zod';
import { splitAtSharedPrefix } from '../../prompts/shared-prefix.js';
import { BINDS_THINKING_TO_PREFIX } from '../catalogue.js';
import { argumentsOf, NO_KEY, type Completion, type Message, type Protocol, type ToolCall } from '../protocol.js';
import type { Provider } from '../providers.js';

/** This protocol requires an output limit. */
const DEFAULT_MAX_OUTPUT = 32_000;

const STOPS: Partial<Record<Anthropic.StopReason, Completion['stop']>> = {
  end_turn: 'done',
  tool_use: 'done',
  stop_sequence: 'done',
  max_tokens: 'truncated',
  model_context_window_exceeded: 'truncated',
  refusal: 'refused',
};

const blocksSchema = z.array(z.custom<Anthropic.ContentBlockParam>());
/** `prefix` is the digest of the request that the reply answered. */
const nativeSchema = z.object({ prefix: z.string(), content: blocksSchema });

export const protocol: Protocol = {
  async complete(provider, fetch, { model, system, messages, tools, schema, onText }) {
    const conversation = conversationOf(
      messages,
      JSON.stringify([system, tools]),
      BINDS_THINKING_TO_PREFIX.test(model),
    );
    const stream = clientOf(provider, fetch).messages.stream({
      model,
      max_tokens: provider.maxOutput ?? DEFAULT_MAX_OUTPUT,
      system,
      messages: conversation.messages,
      tools: tools?.map(({ name, description, parameters }) => ({
        name,
        description,
        input_schema: { ...parameters, type: 'object' },
      })),
      ...(schema && { output_config: { format: { type: 'json_schema', schema: { ...schema } } } }),
      // A tool loop sends its whole history with each step.
      ...(tools && { cache_control: { type: 'ephemeral' } }),
    });
    const { content, stop_reason, usage } = await stream.on('text', (text) => onText(text)).finalMessage();
    const [read, written] = [usage.cache_read_input_tokens ?? 0, usage.cache_creation_input_tokens ?? 0];
    return {
      stop: (stop_reason && STOPS[stop_reason]) ?? null,
      text: content.map((block) => (block.type === 'text' ? block.text : '')).join(''),
      calls: content.flatMap((block) =>
        block.type === 'tool_use' ? { id: block.id, name: block.name, input: block.input } : [],
      ),
      native: { prefix: conversation.digest, content: content.flatMap(toParam) },
      tokens: {
        input_tokens: usage.input_tokens + read + written,
        output_tokens: usage.output_tokens,
        cached_input_tokens: read,
        cache_write_tokens: written,
      },
    };
  },

  async list(provider, fetch) {
    return (await clientOf(provider, fetch).models.list()).data.map(({ id }) => ({ name: id }));
  },
};

function clientOf({ url, key }: Provider, fetch: typeof globalThis.fetch): Anthropic {
  return new Anthropic({ baseURL: url, apiKey: key ?? NO_KEY, authToken: null, maxRetries: 0, logLevel: 'off', fetch });
}

/** This protocol caches only up to a mark, and allows four marks. So only the prefix of the first prompt gets one. */
function textBlocks(text: string, isFirst: boolean): Anthropic.TextBlockParam[] {
  const parts = isFirst ? splitAtSharedPrefix(text) : null;
  if (!parts) return text.trim() === '' ? [] : [{ type: 'text', text }];
  return [
    { type: 'text', text: parts.shared, cache_control: { type: 'ephemeral' } },
    { type: 'text', text: parts.own },
  ];
}

/**
 * Claude refuses a thinking block unless the system prompt, the tools and all earlier messages are the same as when it
 * wrote the block. A new file, another image or trimming changes them, and then the block is left out.
 */
function conversationOf(
  messages: readonly Message[],
  instructions: string,
  isThinkingBound: boolean,
): { messages: Anthropic.MessageParam[]; digest: string } {
  const hash = createHash('sha256').update(instructions);
  const sent = messages.flatMap((message, index) => {
    const digest = hash.copy().digest('hex');
    const wire = toWire(message, index, (prefix) => !isThinkingBound || prefix === digest);
    hash.update(JSON.stringify(wire));
    return wire;
  });
  return { messages: sent, digest: hash.digest('hex') };
}

/** Keeps only the fields that a request may have. */
function toParam(block: Anthropic.ContentBlock): Anthropic.ContentBlockParam[] {
  if (block.type === 'text') return textBlocks(block.text, false);
  if (block.type === 'tool_use') return [toolUseOf(block)];
  return block.type === 'thinking' || block.type === 'redacted_thinking' ? [block] : [];
}

function toolUseOf(call: ToolCall): Anthropic.ToolUseBlockParam {
  return { type: 'tool_use', id: call.id, name: call.name, input: argumentsOf(call) };
}

function toWire(
  message: Message,
  index: number,
  keepsThinking: (prefix?: string) => boolean,
): Anthropic.MessageParam[] {
  const text = textBlocks(message.text, index === 0);
  if (message.role === 'user') {
    const images = (message.images ?? []).map(({ mediaType, base64 }): Anthropic.ImageBlockParam => ({
      type: 'image',
      source: { type: 'base64', media_type: mediaType as Anthropic.Base64ImageSource['media_type'], data: base64 },
    }));
    return [{ role: 'user', content: [...images, ...text] }];
  }
  const plain = [...text, ...message.calls.map(toolUseOf)];
  const native = nativeSchema.safeParse(message.native).data;
  // Older transcripts hold the thinking blocks alone.
  const withThinking = native?.content ?? [...(blocksSchema.safeParse(message.native).data ?? []), ...plain];
  const results = message.calls.map(({ id, result }) => ({
    type: 'tool_result' as const,
    tool_use_id: id,
    content: result,
  }));
  return [
    { role: 'assistant', content: keepsThinking(native?.prefix) ? withThinking : plain },
    ...(results.length > 0 ? [{ role: 'user' as const, content: results }] : []),
  ];
}
