import * as z from 'zod';
import { count } from '../text.js';

export const usageSchema = z.object({
  input_tokens: z.number(),
  output_tokens: z.number(),
  /** The sum of the known costs; null if no cost is known. */
  usd: z.number().nullable(),
  /** The number of turns whose cost is unknown, and therefore missing from `usd`. */
  unpriced_turns: z.number(),
});
export type Usage = z.infer<typeof usageSchema>;

export const NO_USAGE: Usage = { input_tokens: 0, output_tokens: 0, usd: null, unpriced_turns: 0 };
export const UNPRICED_TURN: Usage = { ...NO_USAGE, unpriced_turns: 1 };

export function addUsage(...parts: readonly Usage[]): Usage {
  return parts.reduce(
    (sum, part) => ({
      input_tokens: sum.input_tokens + part.input_tokens,
      output_tokens: sum.output_tokens + part.output_tokens,
      usd: part.usd === null ? sum.usd : Math.round(((sum.usd ?? 0) + part.usd) * 1e8) / 1e8,
      unpriced_turns: sum.unpriced_turns + part.unpriced_turns,
    }),
    NO_USAGE,
  );
}

export function describeUsage({ input_tokens, output_tokens, usd, unpriced_turns }: Usage): string {
  const tokens =
    input_tokens + output_tokens > 0
      ? ` (${count(input_tokens, 'token')} in, ${output_tokens.toLocaleString('en-US')} out)`
      : '';
  const unpriced = `${count(unpriced_turns, 'turn')} with no known price`;
  if (usd === null) return unpriced_turns > 0 ? `unknown: ${unpriced}${tokens}` : 'none';
  return `${dollars(usd)}${tokens}${unpriced_turns > 0 ? `, plus ${unpriced}` : ''}`;
}

/** Rounds to cents. Less than a cent keeps two digits, so that it does not read as free. */
export function dollars(usd: number): string {
  return `$${usd > 0 && usd < 0.01 ? usd.toLocaleString('en-US', { maximumSignificantDigits: 2 }) : usd.toFixed(2)}`;
}
