// Sends one request to one provider. Every error is returned as a typed failure, never thrown.
import prettyMilliseconds from 'pretty-ms';
import * as z from 'zod';
import { messageOf } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import type { ProtocolName } from '../core/settings/model-settings.js';
import { headline } from '../core/text.js';
import type { TurnFailure } from '../core/turns/failures.js';
import { isTooDeep, TOO_DEEP } from '../core/validation/nesting.js';
import { rootCause } from '../network/network-error.js';
import { NEEDS_RESPONSES_FOR_TOOLS } from './catalogue.js';
import { GuardedFetch } from './guarded-fetch.js';
import type { Tokens } from './prices.js';
import type { Completion, ListedModel, ModelRequest, Protocol } from './protocol.js';
import type { Provider } from './providers.js';
import { strictSchema, withObjectRoot } from './strict-schema.js';
import { kindOf } from './vendor-errors.js';

/** Each SDK is loaded when it is first needed. */
const PROTOCOLS: Record<ProtocolName, () => Promise<{ protocol: Protocol }>> = {
  anthropic: () => import('./protocols/anthropic.js'),
  openai: () => import('./protocols/openai.js'),
  google: () => import('./protocols/google.js'),
  ollama: () => import('./protocols/ollama.js'),
};

const LIST_TIMEOUT_MS = 5000;
/** Most text has more characters per token, so token estimates are on the high side. */
export const CHARACTERS_PER_TOKEN = 3;

/** `isNetworkError` is true if a proxy or a certificate is the likely cause. */
type CallFailure = TurnFailure & { status?: number; isNetworkError?: true };
export type Outcome<T> = { value: T; failure?: undefined } | { failure: CallFailure };

export interface CallOptions {
  silenceMs: number;
  signal: AbortSignal;
  onData?: () => void;
  /** Also called for a reply that was paid for but is unusable. */
  onTokens: (tokens: Tokens) => void;
}

export async function callModel(
  provider: Provider,
  request: ModelRequest,
  options: CallOptions,
): Promise<Outcome<Completion>> {
  const outcome = await complete(provider, { ...request, schema: schemaFor(provider, request) }, options);
  // Not every server can enforce a schema. The prompt has it too, and the reply is validated in any case.
  const mayRejectSchema = request.schema && outcome.failure?.kind === 'failed' && outcome.failure.status !== 404;
  return mayRejectSchema ? complete(provider, { ...request, schema: undefined }, options) : outcome;
}

/** Other servers keep a union at the root, because it constrains a small model more tightly. */
function schemaFor({ name, protocol }: Provider, { model, schema }: ModelRequest): object | undefined {
  const needsObjectRoot = protocol === 'anthropic' || name === 'openai' || NEEDS_RESPONSES_FOR_TOOLS.test(model);
  return schema && strictSchema(needsObjectRoot ? withObjectRoot(schema) : schema);
}

export function listModels(provider: Provider): Promise<Outcome<ListedModel[]>> {
  return withProtocol(provider, { silenceMs: LIST_TIMEOUT_MS }, (protocol, guard) =>
    protocol.list(provider, guard.fetch),
  );
}

async function complete(provider: Provider, request: ModelRequest, options: CallOptions): Promise<Outcome<Completion>> {
  let streamed = '';
  const onText = (text: string) => {
    streamed += text;
    request.onText(text);
  };
  const outcome = await withProtocol(provider, options, async (protocol, guard) => {
    const completion = await protocol.complete(provider, guard.fetch, { ...request, onText });
    // Some SDKs end an aborted stream as if it had finished.
    if (completion.stop === null) guard.throwIfAborted();
    return completion;
  });
  if (outcome.failure) {
    if (streamed !== '') options.onTokens(estimate(request, streamed));
    return outcome;
  }

  const { stop, text, calls, native, tokens } = outcome.value;
  if (isTooDeep(native) || calls.some(({ input }) => isTooDeep(input))) {
    options.onTokens(tokens ?? estimate(request, text));
    return { failure: { kind: 'invalid', reason: `sent a tool call that ${TOO_DEEP}`, output: text } };
  }
  options.onTokens(tokens ?? estimate(request, text + JSON.stringify(calls)));
  if (stop === 'done') return outcome;
  const reason = {
    truncated: 'was cut off at its output limit',
    refused: 'refused to answer',
    outage: 'ended its reply unfinished',
  };
  return { failure: { kind: stop ?? 'outage', reason: reason[stop ?? 'outage'], output: text } };
}

/** Estimates the tokens, so that a token budget also applies when a server reports no usage. */
function estimate({ system, messages, tools }: ModelRequest, reply: string): Tokens {
  const sent = JSON.stringify([system, messages, tools], (key, value: unknown) => (key === 'base64' ? '' : value));
  return {
    input_tokens: Math.ceil(sent.length / CHARACTERS_PER_TOKEN),
    output_tokens: Math.ceil(reply.length / CHARACTERS_PER_TOKEN),
  };
}

const INTERRUPTED: TurnFailure = { kind: 'interrupted', reason: 'was interrupted', output: '' };

async function withProtocol<T>(
  provider: Provider,
  options: ConstructorParameters<typeof GuardedFetch>[1],
  use: (protocol: Protocol, guard: GuardedFetch) => Promise<T>,
): Promise<Outcome<T>> {
  const { protocol } = await PROTOCOLS[provider.protocol]();
  const guard = new GuardedFetch(provider, options);
  try {
    return { value: await use(protocol, guard) };
  } catch (error) {
    if (options.signal?.aborted) return { failure: INTERRUPTED };
    if (guard.timedOut) {
      return {
        failure: { kind: 'outage', reason: `sent nothing for ${prettyMilliseconds(options.silenceMs)}`, output: '' },
      };
    }
    if (guard.networkError) {
      const reason = `is out of reach at ${provider.url}: ${guard.networkError.message}`;
      return { failure: { kind: 'outage', reason, output: '', isNetworkError: true } };
    }
    return { failure: failureOf(provider, guard.vendorError ?? { message: messageOf(rootCause(error)) }) };
  } finally {
    guard.close();
  }
}

const errorSchema = z.object({
  error: z.union([z.string(), z.object({ message: z.string() }).transform(({ message }) => message)]),
});

function failureOf(
  { url, key, keyVariable, name }: Provider,
  vendorError: NonNullable<GuardedFetch['vendorError']>,
): CallFailure {
  const { status, message, retryAt } = vendorError;
  const kind = kindOf(vendorError) ?? (status === undefined ? 'outage' : 'failed');
  const text = parseJson(errorSchema, message)?.error ?? message;
  // A server may quote the key that it refuses.
  const detail = [status, headline(key ? text.replaceAll(key, '[key]') : text, 300)].filter(Boolean).join(' ');
  const advice = keyVariable ? `export a valid ${keyVariable}` : `set models.providers.${name}.api_key_env`;
  const reason = {
    unusable: `refused the key (${detail}): ${advice}`,
    quota: `is out of quota (${detail})`,
    outage: status === undefined ? `does not answer at ${url} (${detail})` : `has an outage (${detail})`,
    overflow: `rejected the prompt as too long (${detail})`,
    failed: `rejected the request (${detail})`,
  }[kind];
  return { kind, reason, output: '', retryAt, status };
}
