import { condition, uuid4 } from '@temporalio/workflow';
import type { MeetingBrief } from '../../src/core/meeting/record.js';
import { meetingSignals } from '../../src/core/messages/signals.js';
import type { Messenger } from './messenger.js';
import type { SlotClient } from './slot-client.js';
import { OUTAGE_MS } from './wake-up-timer.js';

/** Holds a meeting back until its attendees and guests have signalled `arrive`, or until its deadline. */
export class Barrier {
  readonly expected: string[];
  readonly #arrivals = new Set<string>();

  constructor(
    private readonly brief: MeetingBrief,
    private readonly slots: SlotClient,
    messenger: Messenger,
  ) {
    this.expected = [...brief.attendees.map(({ agent }) => agent), ...brief.guests];
    messenger.on(meetingSignals.arrive, ({ agent }) => this.#arrivals.add(agent));
  }

  get arrived(): string[] {
    return this.expected.filter((name) => this.#arrivals.has(name));
  }

  /** A guest who sends a comment counts as arrived. */
  admitGuest(name: string): void {
    if (this.brief.guests.includes(name)) this.#arrivals.add(name);
  }

  /** Resolves to the names of the absent. The project signals `arrive` for each attendee as soon as it has a free slot. */
  async waitForArrivals(onWaiting: (missing: string[]) => void): Promise<string[]> {
    const { attendees, context, name } = this.brief;
    const missing = () => this.expected.filter((each) => !this.#arrivals.has(each));
    const slotRequests = attendees.map(({ agent }) => ({ agent, ticket: uuid4() }));
    try {
      await Promise.all(
        slotRequests.map(({ agent, ticket }) =>
          this.slots.request(ticket, {
            purpose: 'meeting',
            task: name,
            agents: context.agents.filter(({ id }) => id === agent),
          }),
        ),
      );
      let deadline = Date.now() + context.rules.arrival_deadline;
      for (let wasExtended = false; missing().length > 0 && Date.now() < deadline;) {
        const before = this.#arrivals.size;
        onWaiting(missing());
        if (await condition(() => this.#arrivals.size > before, deadline - Date.now())) continue;
        // Nobody could arrive while the machine slept or the service was down, so the deadline is extended once.
        const lateMs = Date.now() - deadline;
        if (lateMs <= OUTAGE_MS || wasExtended) break;
        deadline = Date.now() + Math.min(lateMs, context.rules.arrival_deadline);
        wasExtended = true;
      }
      return missing();
    } finally {
      for (const { agent, ticket } of slotRequests) if (!this.#arrivals.has(agent)) this.slots.release(ticket);
    }
  }
}
