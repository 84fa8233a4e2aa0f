// An agent's draft, verdicts and first task are one conversation. Most CLIs can continue one only in the folder in which it
// began, so the agent keeps its worktree until a task takes that over, or the run ends.
import * as z from 'zod';
import { runRefs } from '../../src/core/ids.js';
import { parseJson } from '../../src/core/json.js';
import type { AgentSession } from '../../src/core/task/task.js';
import { writeAtomically } from '../../src/files/text-file.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import type { Dependencies } from '../dependencies.js';

export const sessionSchema = z.object({
  id: z.string(),
  usd: z.number(),
  input_tokens: z.number(),
  cached_input_tokens: z.number(),
  output_tokens: z.number(),
}) satisfies z.ZodType<AgentSession>;

const savedSchema = z.object({
  meeting: z.string(),
  session: sessionSchema,
  /** The worktree in which it began. */
  folder: z.string(),
});

type Store = Pick<Dependencies, 'state' | 'pool'>;

export class Conversation {
  readonly #owner: string;
  readonly #file: string[];

  constructor(
    private readonly store: Store,
    run: string,
    agent: string,
  ) {
    this.#owner = ownerPrefix(run) + agent;
    this.#file = ['runs', run, 'conversations', `${agent}.json`];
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
    const saved = parseJson(savedSchema, this.store.state.read(...this.#file) ?? '');
    const isCurrent = saved?.meeting === meeting && saved.folder === this.store.pool.find(this.#owner)?.path;
    return isCurrent ? saved.session : null;
  }

  /** Without the file, the next turn only starts a new conversation, so a failure to write is ignored. */
  async save(meeting: string, session: AgentSession, { path: folder }: Worktree): Promise<void> {
    const text = JSON.stringify({ meeting, session, folder });
    await writeAtomically(this.store.state.file(...this.#file), text).catch(() => undefined);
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
