import { uuid4, workflowInfo } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { assigned, projectSignals } from '../../src/core/messages/signals.js';
import type { RunContext } from '../../src/core/run/context.js';
import type { RunPhase, SlotRequest } from '../../src/core/scheduling/project-table.js';
import type { Messenger } from './messenger.js';
import { until } from './until.js';

type SlotWanted = Pick<SlotRequest, 'purpose' | 'task' | 'agents'> & Partial<Pick<SlotRequest, 'standIns' | 'rest'>>;

/** A workflow's requests to the project, which decides who may work and when. */
export class SlotClient {
  readonly projectWorkflow: string;
  readonly #answers = new Map<string, string | null>();

  constructor(
    private readonly context: RunContext,
    private readonly messenger: Messenger,
  ) {
    this.projectWorkflow = workflowId.project(context.project);
    messenger.on(assigned, ({ ticket, agent }) => this.#answers.set(ticket, agent));
  }

  async request(ticket: string, wanted: SlotWanted): Promise<void> {
    const { run, priority } = this.context;
    const asker = { ticket, workflow: workflowInfo().workflowId, run, priority };
    await this.messenger.ask(this.projectWorkflow, projectSignals.claim, {
      ...asker,
      standIns: [],
      rest: null,
      ...wanted,
    });
  }

  /** Resolves to the agent that was assigned, or to null for none. The caller must release `ticket`. */
  async acquire(ticket: string, wanted: SlotWanted): Promise<string | null> {
    await this.request(ticket, wanted);
    return until(() => this.#answers.get(ticket));
  }

  /** For a request that takes no slot. */
  async waitUntilAllowed(wanted: SlotWanted): Promise<void> {
    const ticket = uuid4();
    try {
      await this.acquire(ticket, wanted);
    } finally {
      if (!this.#answers.delete(ticket)) this.release(ticket);
    }
  }

  setPhase(phase: RunPhase): void {
    this.messenger.post(this.projectWorkflow, projectSignals.phase, { run: this.context.run, phase });
  }

  release(ticket: string, reserve?: string): void {
    void this.messenger.call(this.projectWorkflow, projectSignals.release, { ticket, reserve });
  }
}
