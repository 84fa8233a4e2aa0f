// A follow-up continues the conversation of the task that it revises. That works only in the worktree in which it began.
import type { AgentSession } from '../../src/core/task/task.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import type { Dependencies } from '../dependencies.js';
import { SessionFile } from './session-file.js';

export class AuthorSession {
  readonly #file: SessionFile;

  constructor(
    private readonly store: Pick<Dependencies, 'state' | 'pool'>,
    run: string,
    task: string,
  ) {
    this.#file = new SessionFile(store.state, ['runs', run, 'authors', `${task}.json`]);
  }

  save(agent: string, session: AgentSession, { path: folder }: Worktree): Promise<void> {
    return this.#file.write({ agent, session, folder });
  }

  /** Claims the author's worktree for `task`. Returns null if `agent` is not the author, or the worktree is in use. */
  handOver(agent: string, task: string): AgentSession | null {
    const saved = this.#file.read();
    if (saved?.agent !== agent || !this.store.pool.tryToClaimAt(saved.folder, task)) return null;
    // The conversation now belongs to the follow-up, and its recorded cost is about to be out of date.
    this.#file.remove();
    return saved.session;
  }
}
