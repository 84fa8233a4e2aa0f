// Stores the prompts, replies and tool calls of a session, and converts them into messages for any route.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { paragraphs } from '../../core/text.js';
import { writeAtomically } from '../../files/text-file.js';
import { argumentsOf, type Image, type Message } from '../../models/protocol.js';
import { RESULT_DROPPED, toolResult } from '../../prompts/tool-loop.js';

const callSchema = z.object({ id: z.string(), name: z.string(), input: z.unknown(), result: z.string() });
const entrySchema = z.discriminatedUnion('role', [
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
    /** The route that made these native tool calls; null if the calls were written as text. */
    route: z.string().nullable(),
    native: z.unknown().optional(),
  }),
]);
const fileSchema = z.object({ version: z.literal(1), entries: z.array(entrySchema) });

export type Entry = z.infer<typeof entrySchema>;

export class Transcript {
  private constructor(
    readonly id: string,
    private readonly path: string,
    private readonly entries: Entry[],
  ) {}

  /** If the session is lost, starts a new one. That is safe because each prompt is complete in itself. */
  static async open(folder: string, id: string | undefined): Promise<Transcript> {
    const pathOf = (name: string) => join(folder, `${name}.json`);
    const saved = id && parseJson(fileSchema, await readFile(pathOf(id), 'utf8').catch(() => ''));
    const name = saved ? id : crypto.randomUUID();
    return new Transcript(name, pathOf(name), saved ? saved.entries : []);
  }

  add(entry: Entry): void {
    this.entries.push(entry);
  }

  size(): number {
    return JSON.stringify(this.entries).length;
  }

  save(): Promise<void> {
    return writeAtomically(this.path, JSON.stringify({ version: 1, entries: this.entries }));
  }

  /**
   * Returns messages of at most about `maxCharacters`. Only the calls of `nativeRoute` are sent as tool calls. All
   * other calls are sent as text, because vendors reject calls that they have not signed.
   */
  messages(nativeRoute: string | null, maxCharacters: number, images: Image[]): Message[] {
    const entries = shortened(this.entries, maxCharacters);
    const prompt = entries.findLast(isPrompt);
    const messages = entries.flatMap((entry): Message[] => {
      if (entry.role === 'user') {
        return [{ role: 'user', text: entry.text, images: entry === prompt && images.length > 0 ? images : undefined }];
      }
      if (entry.calls.length === 0) return [{ role: 'assistant', text: entry.text.trim() || '(nothing)', calls: [] }];
      if (entry.route !== null && entry.route === nativeRoute) return [entry];
      return entry.calls.flatMap((call) => [
        { role: 'assistant', text: JSON.stringify({ name: call.name, arguments: argumentsOf(call) }), calls: [] },
        { role: 'user', text: toolResult(call.name, call.result) },
      ]);
    });
    return messages.reduce(mergeUserMessages, []);
  }
}

function isPrompt(entry: Entry): boolean {
  return entry.role === 'user' && entry.isPrompt;
}

/** Drops earlier turns first, then old results, then old steps. Keeps the prompt, its messages and the last step. */
function shortened(all: readonly Entry[], maxCharacters: number): Entry[] {
  const fits = (entries: readonly Entry[]) => JSON.stringify(entries).length <= maxCharacters;
  if (fits(all)) return [...all];
  const entries = all.slice(all.findLastIndex(isPrompt));
  for (let index = 1; index < entries.length - 1 && !fits(entries); index++) {
    const entry = entries[index];
    if (entry?.role === 'assistant') {
      entries[index] = { ...entry, calls: entry.calls.map((call) => ({ ...call, result: RESULT_DROPPED })) };
    }
  }
  for (const entry of entries.slice(1, -1)) {
    if (fits(entries)) break;
    if (entry.role !== 'user' || !entry.isKept) entries.splice(entries.indexOf(entry), 1);
  }
  return entries;
}

/** The chat templates of many local models require user and assistant messages to alternate. */
function mergeUserMessages(messages: Message[], next: Message): Message[] {
  const last = messages.at(-1);
  if (last?.role !== 'user' || next.role !== 'user') return [...messages, next];
  return [
    ...messages.slice(0, -1),
    { role: 'user', text: paragraphs(last.text, next.text), images: next.images ?? last.images },
  ];
}
