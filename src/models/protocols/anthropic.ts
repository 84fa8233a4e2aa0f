import Anthropic from '@anthropic-ai/sdk';
import { splitAtSharedPrefix } from '../../prompts/shared-prefix.js';
import { argumentsOf, NO_KEY, type Completion, type Message, type Protocol } from '../protocol.js';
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

export const protocol: Protocol = {
  async complete(provider, fetch, { model, system, messages, tools, schema, onText }) {
    const stream = clientOf(provider, fetch).messages.stream({
      model,
      max_tokens: provider.maxOutput ?? DEFAULT_MAX_OUTPUT,
      system,
      messages: messages.flatMap(toWire),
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
      native: content.filter(({ type }) => type === 'thinking' || type === 'redacted_thinking'),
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

function toWire(message: Message, index: number): Anthropic.MessageParam[] {
  const text = textBlocks(message.text, index === 0);
  if (message.role === 'user') {
    const images = (message.images ?? []).map(({ mediaType, base64 }): Anthropic.ImageBlockParam => ({
      type: 'image',
      source: { type: 'base64', media_type: mediaType as Anthropic.Base64ImageSource['media_type'], data: base64 },
    }));
    return [{ role: 'user', content: [...images, ...text] }];
  }
  const thinking = (message.native ?? []) as Anthropic.ContentBlockParam[];
  const calls = message.calls.map((call) => ({
    type: 'tool_use' as const,
    id: call.id,
    name: call.name,
    input: argumentsOf(call),
  }));
  const results = message.calls.map(({ id, result }) => ({
    type: 'tool_result' as const,
    tool_use_id: id,
    content: result,
  }));
  return [
    { role: 'assistant', content: [...thinking, ...text, ...calls] },
    ...(results.length > 0 ? [{ role: 'user' as const, content: results }] : []),
  ];
}
