// The chat completions protocol, which OpenAI, DeepSeek and most self-hosted servers support.
import OpenAI from 'openai';
import {
  argumentsOf,
  NO_KEY,
  parseArguments,
  type Completion,
  type Message,
  type ModelRequest,
  type Protocol,
} from '../protocol.js';
import type { Provider } from '../providers.js';

const STOPS: Record<string, Completion['stop']> = {
  stop: 'done',
  tool_calls: 'done',
  length: 'truncated',
  content_filter: 'refused',
};

/** DeepSeek streams its reasoning in this field, and needs the reasoning back with each tool call. */
type Delta = OpenAI.ChatCompletionChunk.Choice.Delta & { reasoning_content?: string | null };

export const protocol: Protocol = {
  async complete(provider, fetch, request) {
    const stream = await clientOf(provider, fetch).chat.completions.create(bodyOf(provider, request));
    const completion: Completion = { stop: null, text: '', calls: [], tokens: null };
    const calls = new Map<number, { id: string; name: string; input: string }>();
    const extras = { reasoning: '', refusal: '' };

    for await (const { choices, usage } of stream) {
      const [choice] = choices;
      const delta: Delta = choice?.delta ?? {};
      if (delta.content) request.onText(delta.content);
      completion.text += delta.content ?? '';
      extras.reasoning += delta.reasoning_content ?? '';
      extras.refusal += delta.refusal ?? '';
      for (const { index, id, function: piece } of delta.tool_calls ?? []) {
        const call = calls.get(index) ?? { id: id ?? `call_${crypto.randomUUID()}`, name: '', input: '' };
        calls.set(index, {
          ...call,
          name: call.name || (piece?.name ?? ''),
          input: call.input + (piece?.arguments ?? ''),
        });
      }
      if (choice?.finish_reason) completion.stop = STOPS[choice.finish_reason] ?? null;
      if (usage) {
        const cached_input_tokens = usage.prompt_tokens_details?.cached_tokens;
        completion.tokens = {
          input_tokens: usage.prompt_tokens,
          output_tokens: usage.completion_tokens,
          cached_input_tokens,
        };
      }
    }
    if (extras.refusal) return { ...completion, stop: 'refused', text: extras.refusal };
    const parsed = [...calls.values()].map((call) => ({ ...call, input: parseArguments(call.input) }));
    return { ...completion, calls: parsed, native: extras.reasoning || undefined };
  },

  async list(provider, fetch) {
    return (await clientOf(provider, fetch).models.list()).data.map(({ id }) => ({ name: id }));
  },
};

function clientOf({ url, key }: Provider, fetch: typeof globalThis.fetch): OpenAI {
  return new OpenAI({ baseURL: url, apiKey: key ?? NO_KEY, adminAPIKey: null, maxRetries: 0, logLevel: 'off', fetch });
}

function bodyOf(
  { format, maxOutput, outputParameter }: Provider,
  { model, system, messages, tools, schema }: ModelRequest,
): OpenAI.ChatCompletionCreateParamsStreaming {
  return {
    model,
    stream: true,
    stream_options: { include_usage: true },
    messages: [...(system ? [{ role: 'system' as const, content: system }] : []), ...messages.flatMap(toWire)],
    tools: tools?.map((tool) => ({ type: 'function', function: tool })),
    response_format:
      schema &&
      (format
        ? { type: format }
        : { type: 'json_schema', json_schema: { name: 'reply', strict: true, schema: { ...schema } } }),
    [outputParameter ?? 'max_tokens']: maxOutput,
  };
}

function toWire(message: Message): OpenAI.ChatCompletionMessageParam[] {
  const { text } = message;
  if (message.role === 'user') {
    const images = (message.images ?? []).map(({ mediaType, base64 }) => ({
      type: 'image_url' as const,
      image_url: { url: `data:${mediaType};base64,${base64}` },
    }));
    return [{ role: 'user', content: images.length > 0 ? [...images, { type: 'text', text }] : text }];
  }
  const calls = message.calls.map((call) => ({
    id: call.id,
    type: 'function' as const,
    function: { name: call.name, arguments: JSON.stringify(argumentsOf(call)) },
  }));
  return [
    {
      role: 'assistant',
      content: text,
      ...(calls.length > 0 && { tool_calls: calls, reasoning_content: message.native }),
    },
    ...message.calls.map(({ id, result }) => ({ role: 'tool' as const, tool_call_id: id, content: result })),
  ];
}
