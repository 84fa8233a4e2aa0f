import { asJson, writeRecord } from '../files/doc-folder.js';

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
  return writeRecord(root, `.doc/dialogues/${dialogue.from}_${dialogue.to}_${stamp}.json`, asJson(dialogue));
}
