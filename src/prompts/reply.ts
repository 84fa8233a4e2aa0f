import { bullets, clip, fenced, paragraphs } from '../core/text.js';
import { section } from './parts.js';

export function withReplyFormat(prompt: string, schema: object): string {
  return paragraphs(
    prompt,
    section(
      'Your reply',
      'Reply with one JSON object and nothing else. A program reads it, by this JSON Schema:',
      fenced(JSON.stringify(schema)),
    ),
  );
}

/** Repeats the question, since not every agent remembers its last turn. */
export function repairPrompt(prompt: string, reply: string, problems: readonly string[]): string {
  return paragraphs(
    prompt,
    section(
      'Your last reply could not be used',
      reply && fenced(clip(reply, 20_000)),
      `What is wrong with it:\n${bullets(problems)}`,
      'Send the whole reply again with that put right.',
    ),
  );
}
