// The classes of call that can be routed to different models. Rules classify the calls, so classifying costs nothing.
import type { TurnKind } from './kind.js';

export const CALL_CLASSES = [
  'complex_reasoning',
  'code_generation',
  'simple_task',
  'cost_sensitive',
  'local_privacy',
  'multimodal',
] as const;
export type CallClass = (typeof CALL_CLASSES)[number];

// These patterns match instructions on how to do the work, but not a request to add a privacy page or a cheap plan.
const PRIVATE =
  /^\W*(confidential|private)\s*[:：\]]|\blocal models? only\b|\bonly (use )?(a )?local models?\b|\b(do not|don't|never) send (this|it|anything) to (the cloud|a remote model)|^\W*(保密|机密)\s*[:：\]】]|[只仅](使?用)本地模型/im;
const CHEAP = /\bas cheaply as possible\b|\b(use|with) (a cheap|the cheapest) model\b|尽量省钱|用(最)?便宜的模型/i;

const SIMPLE = /\b(typos?|spelling|rename|reword|reformat|bump|changelog|docstrings?)\b|错别字|拼写|重命名|格式化/i;
const COMPLEX =
  /\b(architecture|redesign|race condition|deadlock|concurrency|migration|root cause)\b|架构|死锁|并发|根因/i;
const MAX_SIMPLE_TASK_LENGTH = 400;

/** The class that the text of a request asks for, which applies to all its calls; null if it asks for none. */
export function classOfRequest(request: string): CallClass | null {
  if (PRIVATE.test(request)) return 'local_privacy';
  return CHEAP.test(request) ? 'cost_sensitive' : null;
}

/** `task` is the text of the task that a turn works on. */
export function classOfCall(
  run: { class: CallClass | null; attachments: readonly unknown[] },
  kind: TurnKind,
  task = '',
): CallClass {
  if (run.class) return run.class;
  if (run.attachments.length > 0) return 'multimodal';
  if (kind === 'answer') return 'simple_task';
  if (kind !== 'work' || COMPLEX.test(task)) return 'complex_reasoning';
  return task.length <= MAX_SIMPLE_TASK_LENGTH && SIMPLE.test(task) ? 'simple_task' : 'code_generation';
}
