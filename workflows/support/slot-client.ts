import { uuid4, workflowInfo } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { assigned, projectSignals } from '../../src/core/messages/signals.js';
import type { RunContext } from '../../src/core/run/context.js';
import type { RunPhase, SlotRequest } from '../../src/core/scheduling/project-table.js';
import { requestGrant, waitForGrant, type GrantRequest } from './grants.js';
import type { Messenger } from './messenger.js';

export type SlotWanted = Pick<SlotRequest, 'purpose' | 'task' | 'agents'> &
  Partial<Pick<SlotRequest, 'standIns' | 'ifBusy' | 'chainLength' | 'goesFirst' | 'rest'>>;

/** A workflow's requests to the project workflow, which decides which agent may work, and when. */
export class SlotClient {
  readonly projectWorkflow: string;
  /** The assigned agent for each ticket that has been answered. */
  readonly #assignments = new Map<string, string | null>();

  constructor(
    private readonly context: RunContext,
    private readonly messenger: Messenger,
  ) {
    this.projectWorkflow = workflowId.project(context.project);
    messenger.on(assigned, ({ ticket, agent }) => this.#assignments.set(ticket, agent));
  }

  /** Joins the project's queue, and does not wait for the answer. */
  request(ticket: string, wanted: SlotWanted): Promise<void> {
    return requestGrant(this.messenger, this.#claim(ticket, wanted));
  }

  /** Resolves to the assigned agent, or to null if no agent can work now. The caller must release `ticket`. */
  async acquire(ticket: string, wanted: SlotWanted, onRepeat?: () => void): Promise<string | null> {
    await this.request(ticket, wanted);
    return waitForGrant(this.messenger, this.#claim(ticket, wanted), () => this.#assignments.get(ticket), onRepeat);
  }

  /** Waits for a request that takes no slot, such as a model call that must wait for a budget or a cooldown. */
  async waitUntilAllowed(wanted: SlotWanted): Promise<void> {
    const ticket = uuid4();
    let requests = 1;
    try {
      await this.acquire(ticket, wanted, () => requests++);
    } finally {
      // The project forgets such a request when it answers, so a repeat that crossed the answer has joined the queue.
      if (!this.#assignments.delete(ticket) || requests > 1) this.release(ticket);
    }
  }

  setPhase(phase: RunPhase): void {
    void this.messenger.send(this.projectWorkflow, projectSignals.phase, { run: this.context.run, phase });
  }

  /** `reserve` is an agent to keep free for the urgent task that interrupted it. */
  release(ticket: string, reserve?: string): void {
    void this.messenger.request(this.projectWorkflow, projectSignals.release, { ticket, reserve });
  }

  #claim(ticket: string, wanted: SlotWanted): GrantRequest<SlotRequest> {
    const { run, priority } = this.context;
    const body = { ticket, workflow: workflowInfo().workflowId, run, priority, standIns: [], rest: null, ...wanted };
    return { to: this.projectWorkflow, signal: projectSignals.claim, body };
  }
}
