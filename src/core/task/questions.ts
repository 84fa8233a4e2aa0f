// An agent's questions to a person, and a request that is itself a question.
import * as z from 'zod';
import { ONLY_TASK } from '../ids.js';
import { parseReply } from '../summary/reply.js';
import type { TaskState } from './state.js';
import type { AskedQuestion, TaskBrief } from './task.js';

const MAX_QUESTIONS = 3;

export const questionSchema = z.object({
  question: z.string(),
  answer: z.string().nullable().describe('Null if nobody answered in time'),
  from: z.string().nullable(),
}) satisfies z.ZodType<AskedQuestion>;

/** A person who did not answer once has walked away. Candidates work apart, so they do not ask. */
export function mayAsk({ candidate }: TaskBrief, { progress: { questions = [] } }: TaskState): boolean {
  return (
    candidate === undefined && questions.length < MAX_QUESTIONS && questions.every(({ answer }) => answer !== null)
  );
}

/** Whether a reply that comes with no change is the answer that the request asked for. */
export function answersRequest({ task }: TaskBrief, reply: string): boolean {
  if (task.id !== ONLY_TASK || reply.trim() === '') return false;
  return parseReply(reply).answer.length > 0 || isQuestion(task.prompt);
}

const POLITE_ORDER =
  /^(please|(can|could|would|will) (you|we)(?! (please )?(tell|explain|say))\b|请(?!问)|能不能|能否|可以|帮我)/i;
const QUESTION = /^(what|why|how|where|which|who|explain)\b|^(请问|为什么|解释)|([?？]|吗|呢)$/i;

export function isQuestion(request: string): boolean {
  const text = request.trim();
  return !POLITE_ORDER.test(text) && QUESTION.test(text);
}
