import { join } from 'node:path';
import { writeWhole } from './text-file.js';

/** One member's question to another. */
export interface Dialogue {
  run: string;
  task: string;
  from: string;
  to: string;
  question: string;
  asked_at: string;
  outcome: 'answered' | 'timed_out' | 'failed';
  answer: string | null;
  error: string | null;
  ended_at: string;
}

export function writeDialogue(root: string, dialogue: Dialogue): Promise<void> {
  // An agent can ask two questions in one millisecond.
  const stamp = `${dialogue.asked_at.replace(/[-:.]/g, '')}-${crypto.randomUUID().slice(0, 4)}`;
  const path = join(root, '.doc', 'dialogues', `${dialogue.from}_${dialogue.to}_${stamp}.json`);
  return writeWhole(path, `${JSON.stringify({ format_version: 1, ...dialogue }, null, 2)}\n`);
}
