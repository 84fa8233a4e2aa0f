// An agent's draft, verdicts and first task are one conversation. Most CLIs can continue one only in the folder in which it
// began, so the agent keeps its worktree until a task takes that over, or the run ends.
import { runRefs } from '../../src/core/ids.js';
import type { AgentSession } from '../../src/core/task/task.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import type { Dependencies } from '../dependencies.js';
import { SessionFile } from './session-file.js';

type Store = Pick<Dependencies, 'state' | 'pool'>;

export class Conversation {
  readonly #owner: string;
  readonly #file: SessionFile;

  constructor(
    private readonly store: Store,
    run: string,
    agent: string,
  ) {
    this.#owner = ownerPrefix(run) + agent;
    this.#file = new SessionFile(store.state, ['runs', run, 'conversations', `${agent}.json`]);
  }

  static endAll({ pool, state }: Store, run: string): void {
    pool.freeAllOf(ownerPrefix(run));
    state.remove('runs', run, 'conversations');
  }

  claimWorktree(): Worktree {
    return this.store.pool.claim('work', this.#owner);
  }

  /** Null unless the agent has spoken at this meeting, in the worktree that it still has. */
  sessionAt(meeting: string): AgentSession | null {
    const saved = this.#file.read();
    const isCurrent = saved?.meeting === meeting && saved.folder === this.store.pool.find(this.#owner)?.path;
    return isCurrent ? saved.session : null;
  }

  save(meeting: string, session: AgentSession, { path: folder }: Worktree): Promise<void> {
    return this.#file.write({ meeting, session, folder });
  }

  /** Gives the worktree to a task that `meeting` planned. Returns null if there is no conversation to continue. */
  handOver(meeting: string, task: string): AgentSession | null {
    const session = this.sessionAt(meeting);
    if (session) this.store.pool.transfer(this.claimWorktree(), task);
    return session;
  }
}

/** `swarm clean` takes a worktree with such an owner to belong to the run. */
function ownerPrefix(run: string): string {
  return `${runRefs(run)}/+meeting-`;
}
