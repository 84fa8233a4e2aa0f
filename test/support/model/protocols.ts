// Each protocol finds the user's parts in a request, and turns a step into the events of a stream.
import { TOKENS_PER_REQUEST } from './conversation.js';

const { input_tokens, output_tokens } = TOKENS_PER_REQUEST;
const newId = () => crypto.randomUUID().replaceAll('-', '');
const blocksOf = (content) => (typeof content === 'string' ? [{ text: content }] : (content ?? []));
const sse = (data) => `${data.type ? `event: ${data.type}\n` : ''}data: ${JSON.stringify(data)}\n\n`;
const MALFORMED_SSE = 'event: content_block_delta\ndata: {"oops\n\n';
const openAiError = ({ message }) => ({ error: { message, type: 'error' } });

/** Swarm sends a prompt as two blocks, so that the first can be cached. */
const joinPrompts = (blocks) =>
  blocks.flatMap((block, index) => {
    const isSecondHalf = (other) => other?.text?.startsWith('\n\n# Your turn');
    if (isSecondHalf(block)) return [];
    return isSecondHalf(blocks[index + 1]) ? { text: block.text + blocks[index + 1].text } : block;
  });

const messages = {
  path: /\/v1\/messages(\?|$)/,
  read: (body) => ({
    tools: (body.tools ?? []).map(({ name }) => name),
    schema: body.output_config?.format?.schema,
    parts: body.messages
      .filter(({ role }) => role === 'user')
      .flatMap(({ content }) => joinPrompts(blocksOf(content)))
      .map((block) =>
        block.type === 'tool_result' ? { result: block.content } : { ...block, image: block.source?.data },
      ),
  }),
  events({ name, input, text, stop, reasoning }, model) {
    const usage = TOKENS_PER_REQUEST;
    const block = name ? { type: 'tool_use', id: `toolu_${newId()}`, name, input: {} } : { type: 'text', text: '' };
    const delta = name
      ? { type: 'input_json_delta', partial_json: JSON.stringify(input) }
      : { type: 'text_delta', text };
    const stop_reason = { done: 'end_turn', truncated: 'max_tokens', refused: 'refusal' }[stop] ?? 'tool_use';
    const thinking = (place) => [
      { type: 'thinking', thinking: '', signature: '' },
      { type: 'signature_delta', signature: `${place}:${reasoning}` },
    ];
    const remark = [
      { type: 'text', text: '' },
      { type: 'text_delta', text: 'One moment.' },
    ];
    // Thinking can also come between the other blocks of a reply.
    const before = reasoning ? [thinking(0), ...(name ? [remark, thinking(2)] : [])] : [];
    return [
      {
        type: 'message_start',
        message: { id: `msg_${newId()}`, type: 'message', role: 'assistant', model, content: [], usage },
      },
      ...[...before, [block, delta]].flatMap(([content_block, delta], index) => [
        { type: 'content_block_start', index, content_block },
        { type: 'content_block_delta', index, delta },
        { type: 'content_block_stop', index },
      ]),
      { type: 'message_delta', delta: { stop_reason }, usage },
      { type: 'message_stop' },
    ].map(sse);
  },
  opening: () => 3,
  malformed: MALFORMED_SSE,
  error: ({ status, message }) => ({
    type: 'error',
    error: { type: { 401: 'authentication_error', 429: 'rate_limit_error' }[status] ?? 'api_error', message },
  }),
};

const chat = {
  path: /\/chat\/completions$/,
  read: (body) => ({
    tools: (body.tools ?? []).map((tool) => tool.function.name),
    schema: body.response_format?.json_schema?.schema,
    parts: body.messages.flatMap(({ role, content }) => {
      if (role === 'tool') return [{ result: content }];
      return role === 'user' ? blocksOf(content).map(({ text, image_url }) => ({ text, image: image_url?.url })) : [];
    }),
  }),
  events({ name, input, text, stop, reasoning }, model) {
    const call = {
      index: 0,
      id: `call_${newId()}`,
      type: 'function',
      function: { name, arguments: JSON.stringify(input) },
    };
    const delta = {
      role: 'assistant',
      reasoning_content: reasoning,
      ...(name ? { tool_calls: [call] } : { content: text }),
    };
    const finish_reason = { done: 'stop', truncated: 'length', refused: 'content_filter' }[stop] ?? 'tool_calls';
    const usage = {
      prompt_tokens: input_tokens,
      completion_tokens: output_tokens,
      total_tokens: input_tokens + output_tokens,
    };
    const chunk = { id: newId(), object: 'chat.completion.chunk', created: 1, model };
    return [
      sse({ ...chunk, choices: [{ index: 0, delta, finish_reason: null }] }),
      sse({ ...chunk, choices: [{ index: 0, delta: {}, finish_reason }], usage }),
      'data: [DONE]\n\n',
    ];
  },
  opening: () => 1,
  malformed: 'data: {"oops\n\n',
  error: openAiError,
};

const responses = {
  path: /\/responses$/,
  read: (body) => ({
    tools: (body.tools ?? []).flatMap(
      ({ name, type, tools }) => tools?.map((tool) => `${name}.${tool.name}`) ?? name ?? type,
    ),
    schema: body.text?.format?.schema,
    parts: body.input.flatMap(({ type, role, content, output }) => {
      if (type?.endsWith('_output')) return [{ result: output }];
      return role === 'user' ? blocksOf(content).map(({ text, image_url }) => ({ text, image: image_url })) : [];
    }),
  }),
  events({ name, input, text, stop, reasoning }) {
    const [inner, namespace] = name?.split('.').reverse() ?? [];
    const call = { call_id: `call_${newId()}`, name: inner, namespace };
    const item = !name
      ? { type: 'message', role: 'assistant', id: `msg_${newId()}`, content: [{ type: 'output_text', text }] }
      : typeof input === 'string'
        ? { type: 'custom_tool_call', ...call, input }
        : { type: 'function_call', ...call, arguments: JSON.stringify(input) };
    const response = {
      id: `resp_${newId()}`,
      usage: { ...TOKENS_PER_REQUEST, total_tokens: input_tokens + output_tokens },
    };
    const reason = { truncated: 'max_output_tokens', refused: 'content_filter' }[stop];
    const items = reasoning
      ? [
          { type: 'reasoning', id: `rs_${newId()}`, summary: [], encrypted_content: reasoning },
          { id: `fc_${newId()}`, ...item },
        ]
      : [item];
    return [
      { type: 'response.created', response },
      ...(reasoning && text ? [{ type: 'response.output_text.delta', delta: text }] : []),
      ...items.map((item) => ({ type: 'response.output_item.done', item })),
      reasoning && reason
        ? { type: 'response.incomplete', response: { ...response, incomplete_details: { reason } } }
        : { type: 'response.completed', response },
    ].map(sse);
  },
  opening: (step) => (step.reasoning ? 2 : 1),
  malformed: MALFORMED_SSE,
  error: openAiError,
};

const gemini = {
  path: /:streamGenerateContent/,
  read: (body, url) => ({
    model: /models\/(.*):/.exec(url)[1],
    tools: (body.tools ?? []).flatMap((group) => group.functionDeclarations ?? []).map(({ name }) => name),
    schema: body.generationConfig?.responseJsonSchema,
    parts: body.contents
      .filter(({ role }) => role === 'user')
      .flatMap(({ parts }) => parts)
      .map(({ text, functionResponse, inlineData }) =>
        functionResponse
          ? { result: functionResponse.response.output ?? functionResponse.response }
          : { text, image: inlineData?.data },
      ),
  }),
  events({ name, input, text, stop, reasoning }) {
    const part = name
      ? { functionCall: { name, args: input }, thoughtSignature: reasoning ?? 'signed' }
      : { text, thoughtSignature: reasoning };
    const finishReason = { truncated: 'MAX_TOKENS', refused: 'SAFETY' }[stop] ?? 'STOP';
    const usageMetadata = { promptTokenCount: input_tokens, candidatesTokenCount: output_tokens };
    return [
      { candidates: [{ content: { role: 'model', parts: [part] } }] },
      { candidates: [{ content: { role: 'model', parts: [] }, finishReason }], usageMetadata },
    ].map(sse);
  },
  opening: () => 1,
  malformed: 'data: {"oops\n\n',
  // Gemini puts the delay in the body.
  error: ({ status, message, retryAfter }) => ({
    error: {
      code: status,
      message,
      status: { 401: 'UNAUTHENTICATED', 429: 'RESOURCE_EXHAUSTED' }[status] ?? 'INTERNAL',
      details: retryAfter
        ? [{ '@type': 'type.googleapis.com/google.rpc.RetryInfo', retryDelay: `${retryAfter}s` }]
        : [],
    },
  }),
};

const ollama = {
  path: /^\/api\/chat$/,
  read: (body) => ({
    tools: (body.tools ?? []).map((tool) => tool.function.name),
    schema: body.format,
    parts: body.messages.flatMap(({ role, content, images = [] }) => {
      if (role === 'tool') return [{ result: content }];
      return role === 'user' ? [{ text: content }, ...images.map((image) => ({ image }))] : [];
    }),
  }),
  events: ({ name, input, text = '', stop, reasoning }, model) =>
    [
      {
        model,
        done: false,
        message: {
          role: 'assistant',
          content: text,
          thinking: reasoning,
          tool_calls: name && [{ function: { name, arguments: input } }],
        },
      },
      {
        model,
        done: true,
        done_reason: { truncated: 'length', refused: 'content_filter' }[stop] ?? 'stop',
        message: { role: 'assistant', content: '' },
        prompt_eval_count: input_tokens,
        eval_count: output_tokens,
      },
    ].map((line) => `${JSON.stringify(line)}\n`),
  opening: () => 1,
  malformed: '{"oops\n',
  error: ({ message }) => ({ error: message }),
};

export const PROTOCOLS = { messages, chat, responses, gemini, ollama };
