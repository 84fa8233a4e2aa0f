// OpenAI's Responses API. Its newer models can use tools together with reasoning only here.
import type OpenAI from 'openai';
import * as z from 'zod';
import {
  argumentsOf,
  dataUrlOf,
  parseArguments,
  type Completion,
  type Message,
  type ModelRequest,
} from '../protocol.js';
import type { Provider } from '../providers.js';

type InputItem = OpenAI.Responses.ResponseInputItem;
type OutputItem = OpenAI.Responses.ResponseOutputItem;

const INCOMPLETE: Record<string, Completion['stop']> = { max_output_tokens: 'truncated', content_filter: 'refused' };

const nativeSchema = z.object({ output: z.array(z.custom<InputItem>()) });

export async function completeWithResponses(
  client: OpenAI,
  { maxOutput }: Provider,
  { model, system, messages, tools, schema, onText }: ModelRequest,
): Promise<Completion> {
  const stream = await client.responses.create({
    model,
    stream: true,
    // The default would keep the user's code at the vendor. Without it, the reasoning must travel with each request.
    store: false,
    include: ['reasoning.encrypted_content'],
    instructions: system,
    input: messages.flatMap(toWire),
    // Strict mode would make every optional argument required.
    tools: tools?.map((tool) => ({ type: 'function', ...tool, strict: false })),
    text: schema && { format: { type: 'json_schema', name: 'reply', strict: true, schema: { ...schema } } },
    max_output_tokens: maxOutput,
  });

  const output: OutputItem[] = [];
  let ending: Pick<Completion, 'stop' | 'tokens'> = { stop: null, tokens: null };
  for await (const event of stream) {
    if (event.type === 'response.output_text.delta') onText(event.delta);
    else if (event.type === 'response.output_item.done') output.push(event.item);
    else if (event.type === 'response.completed') ending = { stop: 'done', tokens: tokensOf(event.response) };
    else if (event.type === 'response.incomplete') {
      const stop = INCOMPLETE[event.response.incomplete_details?.reason ?? ''] ?? null;
      ending = { stop, tokens: tokensOf(event.response) };
    } else if (event.type === 'error') throw errorOf(event);
    else if (event.type === 'response.failed' && event.response.error) throw errorOf(event.response.error);
  }

  const parts = output.flatMap((item) => (item.type === 'message' ? item.content : []));
  return {
    stop: parts.some(({ type }) => type === 'refusal') ? 'refused' : ending.stop,
    tokens: ending.tokens,
    text: parts.map((part) => (part.type === 'refusal' ? part.refusal : part.text)).join(''),
    calls: output.flatMap((item) =>
      item.type === 'function_call' ? { id: item.call_id, name: item.name, input: parseArguments(item.arguments) } : [],
    ),
    native: { output },
  };
}

/** The code is kept, because it can be the only sign of a rate limit or an overflow. */
function errorOf({ code, message }: { code: string | null; message: string }): Error {
  return new Error(code ? `${code}: ${message}` : message);
}

function tokensOf({ usage }: OpenAI.Responses.Response): Completion['tokens'] {
  if (!usage) return null;
  // Gateways may leave out the details.
  const details = usage.input_tokens_details as typeof usage.input_tokens_details | undefined;
  return {
    input_tokens: usage.input_tokens,
    output_tokens: usage.output_tokens,
    cached_input_tokens: details?.cached_tokens,
    cache_write_tokens: details?.cache_write_tokens,
  };
}

function toWire(message: Message): InputItem[] {
  const { text } = message;
  if (message.role === 'user') {
    const images = (message.images ?? []).map((image) => ({
      type: 'input_image' as const,
      image_url: dataUrlOf(image),
      detail: 'auto' as const,
    }));
    return [{ role: 'user', content: [...images, { type: 'input_text', text }] }];
  }
  // The server wants each reasoning item back together with the items that followed it.
  const reply = nativeSchema.safeParse(message.native).data?.output ?? [
    ...(text === '' ? [] : [{ role: 'assistant' as const, content: text }]),
    ...message.calls.map((call) => ({
      type: 'function_call' as const,
      call_id: call.id,
      name: call.name,
      arguments: JSON.stringify(argumentsOf(call)),
    })),
  ];
  return [
    ...reply,
    ...message.calls.map(({ id, result }) => ({ type: 'function_call_output' as const, call_id: id, output: result })),
  ];
}
