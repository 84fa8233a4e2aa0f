import { Ollama, type Message as OllamaMessage } from 'ollama';
import { argumentsOf, type Completion, type Message, type Protocol } from '../protocol.js';
import type { Provider } from '../providers.js';

const STOPS: Record<string, Completion['stop']> = { stop: 'done', length: 'truncated', content_filter: 'refused' };

export const protocol: Protocol = {
  async complete(provider, fetch, { model, system, messages, tools, schema, onText }) {
    const stream = await clientOf(provider, fetch).chat({
      model,
      stream: true,
      messages: [...(system ? [{ role: 'system', content: system }] : []), ...messages.flatMap(toWire)],
      tools: tools?.map((tool) => ({ type: 'function', function: tool })),
      format: schema,
      // The server's default context is short, and the server silently drops what does not fit.
      options: { num_ctx: provider.context, num_predict: provider.maxOutput },
    });

    const completion: Completion = { stop: null, text: '', calls: [], tokens: null };
    let thinking = '';
    for await (const { message, done, done_reason, prompt_eval_count, eval_count } of stream) {
      if (message.content) onText(message.content);
      completion.text += message.content;
      thinking += message.thinking ?? '';
      for (const { function: call } of message.tool_calls ?? []) {
        completion.calls.push({ id: '', name: call.name, input: call.arguments });
      }
      if (!done) continue;
      completion.stop = STOPS[done_reason || 'stop'] ?? null;
      // A count of zero is left out.
      completion.tokens = { input_tokens: prompt_eval_count || 0, output_tokens: eval_count || 0 };
    }
    return { ...completion, native: thinking || undefined };
  },

  async list(provider, fetch) {
    const { models } = await clientOf(provider, fetch).list();
    return models.map((model) => ({ name: model.name, remote: 'remote_host' in model }));
  },
};

function clientOf({ url, key }: Provider, fetch: typeof globalThis.fetch): Ollama {
  return new Ollama({ host: url, fetch, headers: key ? { authorization: `Bearer ${key}` } : {} });
}

function toWire(message: Message): OllamaMessage[] {
  const content = message.text;
  if (message.role === 'user') return [{ role: 'user', content, images: message.images?.map(({ base64 }) => base64) }];
  const tool_calls = message.calls.map((call) => ({ function: { name: call.name, arguments: argumentsOf(call) } }));
  const thinking = typeof message.native === 'string' ? message.native : undefined;
  return [
    { role: 'assistant', content, thinking, tool_calls },
    ...message.calls.map(({ name, result }) => ({ role: 'tool', tool_name: name, content: result })),
  ];
}
