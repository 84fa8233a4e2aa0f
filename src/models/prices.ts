import { createRequire } from 'node:module';
import type * as GenaiPrices from '@pydantic/genai-prices';
import type { ModelSettings } from '../core/settings/model-settings.js';

export interface Tokens {
  /** All input tokens, including cached tokens. */
  input_tokens: number;
  output_tokens: number;
  cached_input_tokens?: number;
  cache_write_tokens?: number;
}

/**
 * Returns the cost in dollars, or null if it is unknown. `model` is a route, or a model id from an agent CLI. The
 * user's own price comes first, then the cost that the agent `reported`, then the published price.
 */
export function costOf(
  tokens: Tokens,
  model: string | undefined,
  prices: ModelSettings['prices'],
  reported?: number,
): number | null {
  const { input_tokens, output_tokens, cached_input_tokens: cached = 0, cache_write_tokens = 0 } = tokens;
  const own = Object.entries(prices).find(([name]) => name === model)?.[1];
  if (own) {
    return (
      ((input_tokens - cached) * own.input + cached * (own.cached_input ?? own.input) + output_tokens * own.output) /
      1e6
    );
  }
  // Some CLIs report 0 for a model that they have no price for.
  if (reported) return reported;
  // A script that called no model reports a cost of 0 and no tokens.
  if (!model) return reported === 0 && input_tokens + output_tokens === 0 ? 0 : null;

  const slash = model.indexOf('/');
  const options = slash < 0 ? {} : { providerId: model.slice(0, slash) };
  const usage = { input_tokens, output_tokens, cache_read_tokens: cached, cache_write_tokens };
  // The price tables are slow to load, and a run whose programs report no tokens never needs them.
  const { calcPrice } = createRequire(import.meta.url)('@pydantic/genai-prices') as typeof GenaiPrices;
  try {
    return calcPrice(usage, model.slice(slash + 1), options)?.total_price ?? null;
  } catch {
    // `calcPrice` throws if the token counts are inconsistent.
    return null;
  }
}
