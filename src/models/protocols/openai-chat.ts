// The chat completions protocol, which OpenAI, DeepSeek and most self-hosted servers support.
import type OpenAI from 'openai';
import {
  argumentsOf,
  dataUrlOf,
  parseArguments,
  type Completion,
  type Message,
  type ModelRequest,
} from '../protocol.js';
import type { Provider } from '../providers.js';

const STOPS: Record<string, Completion['stop']> = {
  stop: 'done',
  tool_calls: 'done',
  length: 'truncated',
  content_filter: 'refused',
};

/** Stands for no reasoning. Some servers treat an empty string as a missing field. */
const NO_REASONING = ' ';

/** DeepSeek and Moonshot stream their reasoning in this field, and need it back. */
type Delta = OpenAI.ChatCompletionChunk.Choice.Delta & { reasoning_content?: string | null };

export async function completeWithChat(client: OpenAI, provider: Provider, request: ModelRequest): Promise<Completion> {
  const stream = await client.chat.completions.create(bodyOf(provider, request));
  const completion: Completion = { stop: null, text: '', calls: [], tokens: null };
  const calls = new Map<number, { id: string; name: string; input: string }>();
  const extras: { reasoning?: string; refusal: string } = { refusal: '' };

  for await (const { choices, usage } of stream) {
    const [choice] = choices;
    const delta: Delta = choice?.delta ?? {};
    if (delta.content) request.onText(delta.content);
    completion.text += delta.content ?? '';
    if (typeof delta.reasoning_content === 'string') {
      extras.reasoning = (extras.reasoning ?? '') + delta.reasoning_content;
    }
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
  return { ...completion, calls: parsed, native: extras.reasoning };
}

function bodyOf(
  { format, maxOutput, outputParameter, needsReasoningBack }: Provider,
  { model, system, messages, tools, schema }: ModelRequest,
): OpenAI.ChatCompletionCreateParamsStreaming {
  // Some servers refuse a field that they do not know, so only a server that is known to use this one gets it.
  const withReasoning =
    needsReasoningBack ??
    messages.some((message) => message.role === 'assistant' && typeof message.native === 'string');
  return {
    model,
    stream: true,
    stream_options: { include_usage: true },
    messages: [
      ...(system ? [{ role: 'system' as const, content: system }] : []),
      ...messages.flatMap((message) => toWire(message, withReasoning)),
    ],
    tools: tools?.map((tool) => ({ type: 'function', function: tool })),
    response_format:
      schema &&
      (format
        ? { type: format }
        : { type: 'json_schema', json_schema: { name: 'reply', strict: true, schema: { ...schema } } }),
    [outputParameter ?? 'max_tokens']: maxOutput,
  };
}

function toWire(message: Message, withReasoning: boolean): OpenAI.ChatCompletionMessageParam[] {
  const { text } = message;
  if (message.role === 'user') {
    const images = (message.images ?? []).map((image) => ({
      type: 'image_url' as const,
      image_url: { url: dataUrlOf(image) },
    }));
    return [{ role: 'user', content: images.length > 0 ? [...images, { type: 'text', text }] : text }];
  }
  const calls = message.calls.map((call) => ({
    id: call.id,
    type: 'function' as const,
    function: { name: call.name, arguments: JSON.stringify(argumentsOf(call)) },
  }));
  const reasoning = typeof message.native === 'string' ? message.native : '';
  return [
    {
      role: 'assistant',
      content: text,
      ...(calls.length > 0 && { tool_calls: calls }),
      ...(withReasoning && { reasoning_content: reasoning || NO_REASONING }),
    },
    ...message.calls.map(({ id, result }) => ({ role: 'tool' as const, tool_call_id: id, content: result })),
  ];
}
