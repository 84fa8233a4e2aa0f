// The comments on a run, for the turns that are in progress. A workflow cannot tell its running activities anything.
import { parseJson } from '../core/json.js';
import { commentSchema, type Comment } from '../core/meeting/record.js';
import { appendLines, readForwards } from '../files/json-lines.js';
import type { StateFolder } from './state-folder.js';

/** A comment that is lost here still reaches the agent in its next turn, through the workflow. */
export class CommentFeed {
  readonly #path: string;
  #offset = 0;

  constructor(state: StateFolder, run: string) {
    this.#path = state.file('runs', run, 'comments.jsonl');
  }

  add(comment: Comment): void {
    appendLines(this.#path, [JSON.stringify(comment)]);
  }

  /** Returns the comments that this object has not returned yet. */
  async readNew(): Promise<Comment[]> {
    const lines: string[] = [];
    this.#offset = await readForwards(this.#path, this.#offset, (line) => lines.push(line.toString()));
    return lines.flatMap((line) => parseJson(commentSchema, line) ?? []);
  }
}
