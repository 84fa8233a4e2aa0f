import { runSignals } from '../../src/core/messages/signals.js';
import { needFor, type Need } from '../../src/core/run/needs.js';
import type { RunState } from '../../src/core/run/state.js';
import type { Messenger } from '../support/messenger.js';
import type { SlotClient } from '../support/slot-client.js';
import { publishStatus } from '../support/status.js';

/** The questions that the agents of a run's tasks have asked, and that nobody has answered yet. */
export class OpenQuestions {
  readonly #byTask = new Map<string, Need>();
  #isParked = false;

  constructor(
    private readonly state: RunState,
    private readonly slots: SlotClient,
    messenger: Messenger,
  ) {
    messenger.on(runSignals.asks, ({ task, question }) => {
      if (question) this.#byTask.set(task, needFor({ ...question, kind: 'question', task }));
      else this.#byTask.delete(task);
      this.updatePhase();
      publishStatus();
    });
  }

  /** A person is asked one question at a time. */
  get oldest(): Need | null {
    return [...this.#byTask.values()].find(({ task }) => this.#running().includes(task ?? '')) ?? null;
  }

  /** A run whose tasks all wait for an answer does not count towards `limits.runs`. */
  updatePhase(): void {
    const running = this.#running();
    const isParked = running.length > 0 && running.every((id) => this.#byTask.has(id));
    if (isParked !== this.#isParked) this.slots.setPhase(isParked ? 'parked' : 'working');
    this.#isParked = isParked;
  }

  #running(): string[] {
    return this.state.tasks.filter(({ status }) => status === 'running').map(({ id }) => id);
  }
}
