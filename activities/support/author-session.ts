// A follow-up continues the conversation of the task that it revises. That works only in the worktree in which it began.
import * as z from 'zod';
import { parseJson } from '../../src/core/json.js';
import type { AgentSession } from '../../src/core/task/task.js';
import { writeAtomically } from '../../src/files/text-file.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import type { Dependencies } from '../dependencies.js';
import { sessionSchema } from './conversation.js';

const savedSchema = z.object({ agent: z.string(), session: sessionSchema, folder: z.string() });

export class AuthorSession {
  readonly #file: string[];

  constructor(
    private readonly store: Pick<Dependencies, 'state' | 'pool'>,
    run: string,
    task: string,
  ) {
    this.#file = ['runs', run, 'authors', `${task}.json`];
  }

  /** Without the file, a follow-up only starts a new conversation, so a failure to write is ignored. */
  async save(agent: string, session: AgentSession, { path: folder }: Worktree): Promise<void> {
    const text = JSON.stringify({ agent, session, folder });
    await writeAtomically(this.store.state.file(...this.#file), text).catch(() => undefined);
  }

  /** Claims the author's worktree for `task`. Returns null if `agent` is not the author, or the worktree is in use. */
  handOver(agent: string, task: string): AgentSession | null {
    const { state, pool } = this.store;
    const saved = parseJson(savedSchema, state.read(...this.#file) ?? '');
    if (saved?.agent !== agent || !pool.tryToClaimAt(saved.folder, task)) return null;
    // The conversation now belongs to the follow-up, and its recorded cost is about to be out of date.
    state.remove(...this.#file);
    return saved.session;
  }
}
