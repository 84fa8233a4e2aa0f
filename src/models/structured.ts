import * as z from 'zod';
import { addUsage, type Usage } from '../core/budget/usage.js';
import { describeProblem, type Problem } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import type { AgentSession } from '../core/task/task.js';
import { headline, list } from '../core/text.js';
import type { TurnFailure } from '../core/turns/failures.js';
import type { Answer, TurnOutcome } from '../core/turns/requests.js';
import { isTooDeep, TOO_DEEP } from '../core/validation/nesting.js';
import { problemsIn } from '../core/validation/problems.js';
import { repairPrompt, withReplyFormat } from '../prompts/reply.js';

/** Sends one prompt to a model or an agent. */
export type Call = (
  prompt: string,
  schema: object,
  session: AgentSession | null,
  followUp?: string,
) => Promise<TurnOutcome>;

export interface Question<Reply> {
  prompt: string;
  /** The prompt for an agent that continues a conversation. */
  followUp?: string;
  schema: z.ZodType<Reply>;
  /** Keys that have a default and are not needed now. They are hidden, because a small model fills in every key. */
  unused?: string[];
  /** Returns the problems of a reply that already matches the schema. */
  problems?: (reply: Reply) => Problem[];
}

const TOO_LONG = 'it was cut off at the length limit; write much less';

/** Asks for JSON, validates it, and sends it back once for repair. */
export async function askStructured<Reply>(call: Call, question: Question<Reply>): Promise<Answer<Reply>> {
  const schema = jsonSchemaOf(question.schema, question.unused);
  const prompt = withReplyFormat(question.prompt, schema);

  const first = await call(prompt, schema, null, question.followUp && withReplyFormat(question.followUp, schema));
  if (first.failure && first.failure.kind !== 'truncated') return unanswered(first.failure, first.usage);
  const checked = first.failure ? { problems: [TOO_LONG] } : check(question, first.reply);
  if ('reply' in checked) return { reply: checked.reply, usage: first.usage };

  const second = await call(repairPrompt(prompt, first.reply, checked.problems), schema, first.session);
  const usage = addUsage(first.usage, second.usage);
  if (second.failure) return unanswered(second.failure, usage);
  const repaired = check(question, second.reply);
  if ('reply' in repaired) return { reply: repaired.reply, usage };
  return { reply: null, reason: `gave an invalid reply twice (${list(repaired.problems, 2)})`, kind: 'invalid', usage };
}

export function jsonSchemaOf(schema: z.ZodType, unused: readonly string[] = []): Record<string, unknown> {
  const json = z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
  delete json.$schema;
  for (const key of unused) Reflect.deleteProperty(json.properties ?? {}, key);
  return json;
}

function unanswered({ kind, reason, output, retryAt }: TurnFailure, usage: Usage): Answer<never> {
  const lastLine = kind === 'failed' ? headline(output.trim().split('\n').at(-1) ?? '', 150) : '';
  return {
    reply: null,
    reason: lastLine && !reason.includes(lastLine) ? `${reason}: ${lastLine}` : reason,
    kind,
    retryAt,
    usage,
  };
}

function check<Reply>(question: Question<Reply>, text: string): { reply: Reply } | { problems: string[] } {
  const objects = jsonObjectsIn(text);
  const results = objects
    .filter((object) => !isTooDeep(object))
    .map((object) => question.schema.safeParse(object, { reportInput: true }));
  const result = results.findLast(({ success }) => success) ?? results.at(-1);
  if (!result) return { problems: [objects.length > 0 ? `the reply ${TOO_DEEP}` : 'the reply holds no JSON object'] };
  const problems = result.success ? (question.problems?.(result.data) ?? []) : problemsIn(result.error);
  return result.success && problems.length === 0
    ? { reply: result.data }
    : { problems: problems.slice(0, 10).map(describeProblem) };
}

const MAX_FALSE_STARTS = 50;

/** Models wrap JSON in prose and code blocks, and programs print logs around it. */
export function jsonObjectsIn(text: string): Record<string, unknown>[] {
  const objects: Record<string, unknown>[] = [];
  const opening = /\{\s*"/g;
  for (let falseStarts = 0, match; falseStarts < MAX_FALSE_STARTS && (match = opening.exec(text));) {
    const end = closingBrace(text, match.index);
    const object = parseJson(z.looseObject({}), text.slice(match.index, end));
    if (object) {
      objects.push(object);
      opening.lastIndex = end;
    } else falseStarts++;
  }
  return objects;
}

function closingBrace(text: string, start: number): number {
  let depth = 0;
  let inString = false;
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (inString && character === '\\') index++;
    else if (character === '"') inString = !inString;
    else if (!inString && character === '{') depth++;
    else if (!inString && character === '}' && --depth === 0) return index + 1;
  }
  return text.length;
}
