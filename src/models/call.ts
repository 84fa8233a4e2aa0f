// One request to one provider. Whatever goes wrong is a typed failure, never an exception.
import prettyMilliseconds from 'pretty-ms';
import * as z from 'zod';
import { messageOf } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import type { ProtocolName } from '../core/settings/model-settings.js';
import { headline } from '../core/text.js';
import type { TurnFailure } from '../core/turns/failures.js';
import { GuardedFetch } from './guarded-fetch.js';
import type { Tokens } from './prices.js';
import type { Completion, ListedModel, ModelRequest, Protocol } from './protocol.js';
import type { Provider } from './providers.js';
import { strictSchema } from './strict-schema.js';
import { kindOf } from './vendor-errors.js';

/** Each SDK is loaded when it is first needed. */
const PROTOCOLS: Record<ProtocolName, () => Promise<{ protocol: Protocol }>> = {
  anthropic: () => import('./protocols/anthropic.js'),
  openai: () => import('./protocols/openai.js'),
  google: () => import('./protocols/google.js'),
  ollama: () => import('./protocols/ollama.js'),
};

const LIST_LIMIT_MS = 5000;
/** Fewer than most text has, so that estimates err on the high side. */
export const CHARACTERS_PER_TOKEN = 3;

export type Outcome<T> = { value: T; failure?: undefined } | { failure: TurnFailure & { status?: number } };

export interface Watch {
  silenceMs: number;
  signal: AbortSignal;
  onData?: () => void;
  /** Also called for a reply that was paid for and is of no use. */
  onTokens: (tokens: Tokens) => void;
}

export async function callModel(provider: Provider, request: ModelRequest, watch: Watch): Promise<Outcome<Completion>> {
  const outcome = await complete(
    provider,
    { ...request, schema: request.schema && strictSchema(request.schema) },
    watch,
  );
  // Not every server can enforce a schema. The prompt has it too, and the reply is validated in any case.
  const mayDislikeSchema = request.schema && outcome.failure?.kind === 'failed' && outcome.failure.status !== 404;
  return mayDislikeSchema ? complete(provider, { ...request, schema: undefined }, watch) : outcome;
}

export function listModels(provider: Provider): Promise<Outcome<ListedModel[]>> {
  return over(provider, { silenceMs: LIST_LIMIT_MS }, (protocol, wire) => protocol.list(provider, wire.fetch));
}

async function complete(provider: Provider, request: ModelRequest, watch: Watch): Promise<Outcome<Completion>> {
  let streamed = '';
  const onText = (text: string) => {
    streamed += text;
    request.onText(text);
  };
  const outcome = await over(provider, watch, async (protocol, wire) => {
    const completion = await protocol.complete(provider, wire.fetch, { ...request, onText });
    // Some SDKs end an aborted stream as if it had finished.
    if (completion.stop === null) wire.throwIfAborted();
    return completion;
  });
  if (outcome.failure) {
    if (streamed !== '') watch.onTokens(estimate(request, streamed));
    return outcome;
  }

  const { stop, text, calls, tokens } = outcome.value;
  watch.onTokens(tokens ?? estimate(request, text + JSON.stringify(calls)));
  if (stop === 'done') return outcome;
  const reason = {
    truncated: 'was cut off at its output limit',
    refused: 'refused to answer',
    outage: 'ended its reply unfinished',
  };
  return { failure: { kind: stop ?? 'outage', reason: reason[stop ?? 'outage'], output: text } };
}

/** A token budget must bind also where a server reports nothing. */
function estimate({ system, messages, tools }: ModelRequest, reply: string): Tokens {
  const sent = JSON.stringify([system, messages, tools], (key, value: unknown) => (key === 'base64' ? '' : value));
  return {
    input_tokens: Math.ceil(sent.length / CHARACTERS_PER_TOKEN),
    output_tokens: Math.ceil(reply.length / CHARACTERS_PER_TOKEN),
  };
}

const INTERRUPTED: TurnFailure = { kind: 'interrupted', reason: 'was interrupted', output: '' };

async function over<T>(
  provider: Provider,
  watch: ConstructorParameters<typeof GuardedFetch>[1],
  use: (protocol: Protocol, wire: GuardedFetch) => Promise<T>,
): Promise<Outcome<T>> {
  const { protocol } = await PROTOCOLS[provider.protocol]();
  const wire = new GuardedFetch(provider, watch);
  try {
    return { value: await use(protocol, wire) };
  } catch (error) {
    if (watch.signal?.aborted) return { failure: INTERRUPTED };
    if (wire.fellSilent) {
      return {
        failure: { kind: 'outage', reason: `sent nothing for ${prettyMilliseconds(watch.silenceMs)}`, output: '' },
      };
    }
    return { failure: failureOf(provider, wire.vendorError ?? { message: rootMessage(error) }) };
  } finally {
    wire.close();
  }
}

const errorSchema = z.object({
  error: z.union([z.string(), z.object({ message: z.string() }).transform(({ message }) => message)]),
});

function failureOf(
  { url, key, keyVariable, name }: Provider,
  complaint: NonNullable<GuardedFetch['vendorError']>,
): TurnFailure & { status?: number } {
  const { status, message, retryAt } = complaint;
  const kind = kindOf(complaint) ?? (status === undefined ? 'outage' : 'failed');
  const words = parseJson(errorSchema, message)?.error ?? message;
  // A server may quote the key that it refuses.
  const said = [status, headline(key ? words.replaceAll(key, '[key]') : words, 300)].filter(Boolean).join(' ');
  const cure = keyVariable ? `export a valid ${keyVariable}` : `set models.providers.${name}.api_key_env`;
  const reason = {
    unusable: `refused the key (${said}): ${cure}, then run \`swarm down\``,
    quota: `is out of quota (${said})`,
    outage: status === undefined ? `does not answer at ${url} (${said})` : `has an outage (${said})`,
    overflow: `cannot take so long a prompt (${said})`,
    failed: `rejected the request (${said})`,
  }[kind];
  return { kind, reason, output: '', retryAt, status };
}

/** "fetch failed" and "Connection error" say nothing that their causes do not. */
function rootMessage(error: unknown): string {
  return (error instanceof Error && error.cause instanceof Error && rootMessage(error.cause)) || messageOf(error);
}
