// The built-in providers and models. Model ids appear only in this file.
import type { ProtocolName } from '../core/settings/model-settings.js';
import type { CallClass } from '../core/turns/call-classes.js';

export interface Vendor {
  protocol: ProtocolName;
  url: string;
  /** The variable that points the vendor's own tools at a gateway. A key for that gateway must be sent only there. */
  urlVariable: string;
  /** Empty if the vendor needs no key. */
  keyVariables: string[];
  /** The name prefix of the headers that the vendor's SDK takes from the environment. Only this vendor gets them. */
  ownHeaders?: string;
  /** The response format to request from a vendor that does not accept a JSON Schema. */
  format?: 'json_object';
  outputParameter?: 'max_completion_tokens';
  /** True if every assistant message of a request needs the field `reasoning_content`. */
  needsReasoningBack?: true;
  /** In tokens. */
  context?: number;
  maxOutput?: number;
}

export const VENDORS: Record<string, Vendor> = {
  anthropic: {
    protocol: 'anthropic',
    url: 'https://api.anthropic.com',
    urlVariable: 'ANTHROPIC_BASE_URL',
    keyVariables: ['ANTHROPIC_API_KEY'],
  },
  openai: {
    protocol: 'openai',
    url: 'https://api.openai.com/v1',
    urlVariable: 'OPENAI_BASE_URL',
    keyVariables: ['OPENAI_API_KEY'],
    ownHeaders: 'openai-',
    outputParameter: 'max_completion_tokens',
  },
  deepseek: {
    protocol: 'openai',
    url: 'https://api.deepseek.com',
    urlVariable: 'DEEPSEEK_BASE_URL',
    keyVariables: ['DEEPSEEK_API_KEY'],
    format: 'json_object',
    needsReasoningBack: true,
  },
  google: {
    protocol: 'google',
    url: 'https://generativelanguage.googleapis.com',
    urlVariable: 'GOOGLE_GEMINI_BASE_URL',
    keyVariables: ['GEMINI_API_KEY', 'GOOGLE_API_KEY'],
  },
  ollama: {
    protocol: 'ollama',
    url: 'http://127.0.0.1:11434',
    urlVariable: 'OLLAMA_HOST',
    keyVariables: [],
    context: 16_384,
    maxOutput: 4096,
  },
};

/** From gpt-5.6 on, OpenAI refuses tools in chat completions unless reasoning is turned off. */
export const NEEDS_RESPONSES_FOR_TOOLS = /^gpt-(5\.([6-9]|\d\d)|[6-9])/;
/** Other vendors also offer Anthropic's protocol, but they want all thinking blocks back. */
export const BINDS_THINKING_TO_PREFIX = /claude/i;

const OPUS = 'anthropic/claude-opus-5-5';
const SONNET = 'anthropic/claude-sonnet-5-5';
const HAIKU = 'anthropic/claude-haiku-5-5';
const GPT_LARGE = 'openai/gpt-5.6-sol';
const GPT_MEDIUM = 'openai/gpt-5.6-terra';
const GPT_SMALL = 'openai/gpt-6-luna';
const GEMINI = 'google/gemini-3.8-flash';
const DEEPSEEK = 'deepseek/deepseek-flash';

/** Each model has a known price, so that a budget in dollars can be enforced. */
export const BUILT_IN_ROUTES: Record<CallClass, string[]> = {
  complex_reasoning: [OPUS, GPT_LARGE, GEMINI, DEEPSEEK],
  code_generation: [SONNET, GPT_MEDIUM, DEEPSEEK, GEMINI],
  simple_task: [HAIKU, GPT_SMALL, DEEPSEEK, GEMINI],
  cost_sensitive: [DEEPSEEK, GPT_SMALL, GEMINI, HAIKU],
  local_privacy: [],
  multimodal: [GEMINI, SONNET, GPT_MEDIUM],
};

/** `auto` means the most suitable model that a provider lists. */
export const ANY_MODEL = 'auto';
export const LOCAL_OLLAMA = `ollama/${ANY_MODEL}`;
