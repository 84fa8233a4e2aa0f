import { GoogleGenAI, type Content, type Part } from '@google/genai';
import { argumentsOf, NO_KEY, type Completion, type Message, type Protocol } from '../protocol.js';
import type { Provider } from '../providers.js';

const STOPS: Record<string, Completion['stop']> = {
  STOP: 'done',
  // Such a reply contains no call, and the tool loop recovers from that.
  MALFORMED_FUNCTION_CALL: 'done',
  MAX_TOKENS: 'truncated',
  SAFETY: 'refused',
  RECITATION: 'refused',
  PROHIBITED_CONTENT: 'refused',
  BLOCKLIST: 'refused',
  SPII: 'refused',
};

export const protocol: Protocol = {
  async complete(provider, fetch, { model, system, messages, tools, schema, onText }) {
    const functionDeclarations = tools?.map(({ parameters, ...tool }) => ({
      ...tool,
      parametersJsonSchema: parameters,
    }));
    const stream = await clientOf(provider, fetch).models.generateContentStream({
      model,
      contents: messages.flatMap(toWire),
      config: {
        systemInstruction: system,
        maxOutputTokens: provider.maxOutput,
        tools: functionDeclarations && [{ functionDeclarations }],
        ...(schema && { responseMimeType: 'application/json', responseJsonSchema: schema }),
      },
    });

    const parts: Part[] = [];
    const completion: Completion = { stop: null, text: '', calls: [], native: parts, tokens: null };
    for await (const { candidates, promptFeedback, usageMetadata: usage } of stream) {
      const { content, finishReason } = candidates?.[0] ?? {};
      for (const part of content?.parts ?? []) {
        const { text, thought, functionCall: call } = part;
        parts.push(part);
        if (call) completion.calls.push({ id: call.id ?? '', name: call.name ?? '', input: call.args ?? {} });
        if (!text || thought) continue;
        completion.text += text;
        onText(text);
      }
      if (finishReason) completion.stop = STOPS[finishReason] ?? null;
      if (promptFeedback?.blockReason) completion.stop = 'refused';
      if (usage) {
        completion.tokens = {
          input_tokens: usage.promptTokenCount ?? 0,
          output_tokens: (usage.candidatesTokenCount ?? 0) + (usage.thoughtsTokenCount ?? 0),
          cached_input_tokens: usage.cachedContentTokenCount,
        };
      }
    }
    return completion;
  },

  async list(provider, fetch) {
    return (await clientOf(provider, fetch).models.list()).page.map(({ name = '' }) => ({
      name: name.replace(/^models\//, ''),
    }));
  },
};

function clientOf({ url, key }: Provider, fetch: typeof globalThis.fetch): GoogleGenAI {
  return new GoogleGenAI({ apiKey: key ?? NO_KEY, vertexai: false, httpOptions: { baseUrl: url, fetch } });
}

function toWire(message: Message): Content[] {
  const { text } = message;
  if (message.role === 'user') {
    const images = (message.images ?? []).map(({ mediaType, base64 }) => ({
      inlineData: { mimeType: mediaType, data: base64 },
    }));
    return [{ role: 'user', parts: [...images, { text }] }];
  }
  // Google signs its tool calls and its text, so they are sent back unchanged.
  const parts = Array.isArray(message.native)
    ? (message.native as Part[])
    : [
        ...(text === '' ? [] : [{ text }]),
        ...message.calls.map((call) => ({
          functionCall: { id: call.id || undefined, name: call.name, args: argumentsOf(call) },
        })),
      ];
  const results = message.calls.map(({ id, name, result }) => ({
    functionResponse: { id: id || undefined, name, response: { output: result } },
  }));
  return [{ role: 'model', parts }, ...(results.length > 0 ? [{ role: 'user', parts: results }] : [])];
}
