// Schemas for the events that a user's own program or module sends.
import * as z from 'zod';
import { headline } from '../core/text.js';
import type { AgentEvent } from './api.js';

const amount = z.number().nonnegative();

export const usageFields = z.object({
  input_tokens: amount.default(0),
  output_tokens: amount.default(0),
  cached_input_tokens: amount.optional(),
  cache_write_tokens: amount.optional(),
  model: z.string().optional(),
  usd: amount.optional(),
  total: z.boolean().optional(),
});

export const eventSchema: z.ZodType<AgentEvent> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('session'), id: z.string() }),
  z.object({ type: z.literal('output'), text: z.string() }),
  z.object({ type: z.literal('tool'), name: z.string(), detail: z.string().default('') }),
  usageFields.extend({ type: z.literal('usage') }),
]);

const SUBJECT_KEYS = ['file_path', 'filePath', 'command', 'pattern', 'path', 'question', 'state'];

/** Describes a tool call by its most informative argument. */
export function toolEvent(name: string, input: unknown): AgentEvent {
  const fields = z.record(z.string(), z.unknown()).safeParse(input).data ?? {};
  const subject = [input, ...SUBJECT_KEYS.map((key) => fields[key])].find((value) => typeof value === 'string');
  return { type: 'tool', name, detail: headline(subject ?? '', 200) };
}
