// The rules that vendors enforce for their reasoning models. A rule applies to the vendor's own model names.
import { createHash } from 'node:crypto';
import { toStrictJsonSchema } from 'openai/lib/transform';

/** Agent CLIs send a user agent of their own. They get no reasoning, because their tests are about other things. */
const PLAIN_SDK = /^(Anthropic\/JS|OpenAI\/JS|google-genai-sdk|ollama-js)/;

const digestOf = (value) =>
  createHash('sha256')
    .update(JSON.stringify(value, (key, inner) => (key === 'cache_control' ? undefined : inner)))
    .digest('hex');
const assistantsOf = ({ messages }) => messages.filter(({ role }) => role === 'assistant');

const anthropic = {
  models: /^claude-\w+-5-5/,
  /** The signature covers all that came before the block, and the block's place in its reply. */
  reasoning: ({ system, tools, messages }) => digestOf([system, tools, messages]),
  refusal({ body, schema }) {
    if (schema && schema.type !== 'object') return 'output_config.format.schema: the root must be an object.';
    if (body.messages.at(-1).role !== 'user') return 'The conversation must end with a user message.';
    for (const [index, { content }] of body.messages.entries()) {
      const prefix = anthropic.reasoning({ ...body, messages: body.messages.slice(0, index) });
      for (const [place, { type, text, signature }] of content.entries()) {
        const path = `messages.${index}.content.${place}`;
        if (type === 'text' && text.trim() === '') return `${path}: text content blocks must be non-empty`;
        if (type === 'thinking' && signature !== `${place}:${prefix}`) {
          return `${path}: Invalid \`signature\` in \`thinking\` block. The block is bound to a different conversation.`;
        }
      }
    }
  },
};

/** Vendors encrypt reasoning for one account, so another key cannot use it. */
const forAccount = (headers) => digestOf(headers.authorization ?? headers['x-goog-api-key']);

const openAi = {
  models: /^gpt-(5\.6|6)/,
  reasoning: (_, headers) => forAccount(headers),
  refusal({ protocol, model, body, schema, headers }) {
    try {
      if (schema) toStrictJsonSchema(schema);
    } catch (error) {
      return `Invalid schema for response_format: ${error.message}`;
    }
    if (protocol === 'responses') return refusalOfItems(body, headers);
    if (body.max_tokens) return "Unsupported parameter: 'max_tokens' is not supported with this model.";
    if (body.tools && body.reasoning_effort !== 'none') {
      return `Function tools with reasoning_effort are not supported for ${model} in /v1/chat/completions.`;
    }
  },
};

function refusalOfItems({ input, store }, headers) {
  for (const [index, { type, id, call_id, encrypted_content }] of input.entries()) {
    const [before, after] = [input[index - 1], input[index + 1]];
    if (type === 'reasoning') {
      if (store === false && !encrypted_content) return `Item with id '${id}' not found.`;
      if (encrypted_content !== forAccount(headers)) return `The encrypted content for ${id} could not be verified.`;
      if (!after?.id) return `Item '${id}' of type 'reasoning' was provided without its required following item.`;
    } else if (id && !before?.id) return `Item '${id}' was provided without its required 'reasoning' item.`;
    if (call_id && input.filter((other) => other.call_id === call_id).length !== 2) {
      return `No tool output found for function call ${call_id}.`;
    }
  }
}

/** These models do not reason before every step. */
const sometimes = (body) => (assistantsOf(body).length % 2 === 0 ? 'Let me see.' : '');

const deepSeek = {
  models: /^deepseek-/,
  reasoning: sometimes,
  refusal({ body }) {
    const format = body.response_format?.type;
    if (format === 'json_schema') return 'This response_format type is unavailable now';
    if (format && !/json/i.test(JSON.stringify(body.messages))) return "Prompt must contain the word 'json'.";
    if (body.tools && assistantsOf(body).some(({ reasoning_content }) => !reasoning_content)) {
      return 'The `reasoning_content` in the thinking mode must be passed back to the API.';
    }
  },
};

const moonshot = {
  models: /^kimi-/,
  reasoning: sometimes,
  refusal({ body }) {
    const index = body.messages.findIndex(({ tool_calls, reasoning_content }) => tool_calls && !reasoning_content);
    if (index >= 0) {
      return `thinking is enabled but reasoning_content is missing in assistant tool call message at index ${index}`;
    }
  },
};

const google = {
  models: /^gemini-[34]/,
  reasoning: (_, headers) => forAccount(headers),
  refusal({ body: { contents }, headers }) {
    for (const [index, { parts }] of contents.entries()) {
      if (parts.some(({ thoughtSignature }) => thoughtSignature && thoughtSignature !== forAccount(headers))) {
        return 'Corrupted thought signature.';
      }
      const calls = parts.filter(({ functionCall }) => functionCall);
      if (calls.length === 0) continue;
      if (!calls[0].thoughtSignature) return 'Function call is missing a thought_signature in functionCall parts.';
      if (contents[index - 1]?.role !== 'user') return 'A function call turn must come right after a user turn.';
      if (contents[index + 1]?.parts.filter(({ functionResponse }) => functionResponse).length !== calls.length) {
        return 'The number of function response parts must equal the number of function call parts.';
      }
    }
  },
};

const ollama = {
  models: /^qwen3/,
  reasoning: () => 'Let me see.',
  refusal({ body }) {
    const calls = assistantsOf(body).flatMap(({ tool_calls }) => tool_calls ?? []);
    if (calls.some((call) => typeof call.function.arguments !== 'object')) return 'cannot unmarshal the arguments';
  },
};

/** Returns why the vendor refuses the request, if it does, and the reasoning that its reply carries. */
export function vendorResponseTo(conversation): { refusal?: string; reasoning?: string } {
  const { model, body, headers } = conversation;
  const vendor = [anthropic, openAi, deepSeek, moonshot, google, ollama].find(({ models }) => models.test(model));
  if (!vendor || !PLAIN_SDK.test(headers['user-agent'])) return {};
  return { refusal: vendor.refusal(conversation), reasoning: vendor.reasoning(body, headers) };
}
