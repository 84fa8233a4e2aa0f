// The stored form of a transcript's entries.
import * as z from 'zod';

const callSchema = z.object({ id: z.string(), name: z.string(), input: z.unknown(), result: z.string() });
export const entrySchema = z.discriminatedUnion('role', [
  z.object({
    role: z.literal('user'),
    text: z.string(),
    isPrompt: z.boolean(),
    /** True for a message that arrived during the turn. It is as binding as the prompt. */
    isKept: z.boolean().optional(),
  }),
  z.object({
    role: z.literal('assistant'),
    text: z.string(),
    calls: z.array(callSchema),
    /** The route that can take this reply back in its own form; null if every route gets it as text. */
    route: z.string().nullable(),
    native: z.unknown().optional(),
  }),
]);
export type Entry = z.infer<typeof entrySchema>;

export function isPrompt(entry: Entry): boolean {
  return entry.role === 'user' && entry.isPrompt;
}
