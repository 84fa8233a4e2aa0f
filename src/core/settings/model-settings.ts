// The `models` section of .doc/swarm.yaml.
import * as z from 'zod';
import { CALL_CLASSES } from '../turns/call-classes.js';
import {
  keyword,
  lenientBoolean,
  listOf,
  mapping,
  nameSchema,
  nonEmptyText,
  numeric,
  orDefault,
  orNull,
  section,
  variableName,
  wholeNumber,
} from '../validation/fields.js';

export const PROTOCOLS = ['openai', 'anthropic', 'google', 'ollama'] as const;
export type ProtocolName = (typeof PROTOCOLS)[number];

const baseUrl = z
  .url({ protocol: /^https?$/, error: 'expected a URL that starts with http:// or https://' })
  .refine(
    (url) => !/^\w+:\/\/[^/]*@|[?#]/.test(url),
    'must not contain a password or a query; name the key with api_key_env',
  );

const providerSchema = section(
  mapping({
    protocol: orNull(keyword(PROTOCOLS)),
    base_url: orNull(baseUrl),
    api_key_env: orNull(variableName),
    local: orNull(lenientBoolean),
    context: orNull(wholeNumber(1024, 100_000_000)),
    max_output: orNull(wholeNumber(16, 10_000_000)),
    tools: orDefault(keyword(['native', 'json']), 'native'),
  }),
);
export type ProviderSettings = z.infer<typeof providerSchema>;

const perMillionTokens = numeric(z.number().nonnegative());
const priceSchema = mapping({
  input: perMillionTokens,
  output: perMillionTokens,
  cached_input: orNull(perMillionTokens),
});

const routes = listOf(nonEmptyText.pipe(z.string().regex(/^[^/]+\/.+/, 'expected agent/ID or PROVIDER/MODEL')));

export const modelsSchema = section(
  mapping({
    providers: section(z.record(nameSchema, providerSchema)),
    routes: section(mapping(Object.fromEntries(CALL_CLASSES.map((name) => [name, routes])))),
    /** Null means the built-in fallbacks. An empty list means no fallbacks. */
    fallbacks: orNull(routes),
    class: orNull(keyword(CALL_CLASSES)),
    prices: section(z.record(z.string(), priceSchema)),
  }),
);
export type ModelSettings = z.infer<typeof modelsSchema>;
