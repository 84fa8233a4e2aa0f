import { uuid4, workflowInfo } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { assigned, projectSignals } from '../../src/core/messages/signals.js';
import type { RunContext } from '../../src/core/run/context.js';
import type { Phase, SlotRequest } from '../../src/core/scheduling/project-table.js';
import type { Mailbox } from './mailbox.js';
import { until } from './until.js';

type Wanted = Pick<SlotRequest, 'purpose' | 'task' | 'agents'> & Partial<Pick<SlotRequest, 'standIns' | 'rest'>>;

/** A workflow's requests to the project, which decides who may work and when. */
export class Claims {
  readonly project: string;
  readonly #answers = new Map<string, string | null>();

  constructor(
    private readonly context: RunContext,
    private readonly mailbox: Mailbox,
  ) {
    this.project = workflowId.project(context.project);
    mailbox.on(assigned, ({ ticket, agent }) => this.#answers.set(ticket, agent));
  }

  async send(ticket: string, wanted: Wanted): Promise<void> {
    const { run, priority } = this.context;
    const asker = { ticket, workflow: workflowInfo().workflowId, run, priority };
    await this.mailbox.ask(this.project, projectSignals.claim, { ...asker, standIns: [], rest: null, ...wanted });
  }

  /** Resolves to the agent that was assigned, or to null for none. The caller must release `ticket`. */
  async ask(ticket: string, wanted: Wanted): Promise<string | null> {
    await this.send(ticket, wanted);
    return until(() => this.#answers.get(ticket));
  }

  /** For a request that takes no slot. */
  async waitUntilAllowed(wanted: Wanted): Promise<void> {
    const ticket = uuid4();
    try {
      await this.ask(ticket, wanted);
    } finally {
      if (!this.#answers.delete(ticket)) this.release(ticket);
    }
  }

  enter(phase: Phase): void {
    this.mailbox.post(this.project, projectSignals.phase, { run: this.context.run, phase });
  }

  release(ticket: string, reserve?: string): void {
    void this.mailbox.call(this.project, projectSignals.release, { ticket, reserve });
  }
}
