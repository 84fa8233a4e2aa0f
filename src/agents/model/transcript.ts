// Stores the prompts, replies and tool calls of a session, and converts them into messages for any route.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { paragraphs } from '../../core/text.js';
import { writeAtomically } from '../../files/text-file.js';
import { argumentsOf, type Image, type Message } from '../../models/protocol.js';
import { toolResult } from '../../prompts/tool-loop.js';
import { entrySchema, isPrompt, type Entry } from './entries.js';
import { sizeOf, trimmed } from './trimming.js';

const fileSchema = z.object({ version: z.literal(1), entries: z.array(entrySchema) });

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
    return sizeOf(this.entries);
  }

  hasRepliesOf(route: string): boolean {
    return this.entries.some((entry) => entry.role === 'assistant' && entry.route === route);
  }

  /** From now on, `route` gets the replies that it has given so far as text, without their reasoning. */
  sendAsText(route: string): void {
    for (const entry of this.entries) if (entry.role === 'assistant' && entry.route === route) entry.route = null;
  }

  save(): Promise<void> {
    return writeAtomically(this.path, JSON.stringify({ version: 1, entries: this.entries }));
  }

  /**
   * Returns messages of at most about `maxCharacters`. Only the calls of `nativeRoute` are sent as tool calls. All
   * other calls are sent as text, because vendors reject calls that they have not signed.
   */
  messages(nativeRoute: string | null, maxCharacters: number, images: Image[]): Message[] {
    const entries = trimmed(this.entries, maxCharacters);
    const prompt = entries.findLast(isPrompt);
    const messages = entries.flatMap((entry): Message[] => {
      if (entry.role === 'user') {
        return [{ role: 'user', text: entry.text, images: entry === prompt && images.length > 0 ? images : undefined }];
      }
      if (entry.route !== null && entry.route === nativeRoute) return [entry];
      if (entry.calls.length === 0) return [{ role: 'assistant', text: entry.text.trim() || '(nothing)', calls: [] }];
      return entry.calls.flatMap((call) => [
        { role: 'assistant', text: JSON.stringify({ name: call.name, arguments: argumentsOf(call) }), calls: [] },
        { role: 'user', text: toolResult(call.name, call.result) },
      ]);
    });
    return messages.reduce(mergeUserMessages, []);
  }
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
