import { addUsage, NO_USAGE, UNPRICED_TURN, type Usage } from '../core/budget/usage.js';
import type { ModelSettings } from '../core/settings/model-settings.js';
import type { AgentSession } from '../core/task/task.js';
import { costOf } from '../models/prices.js';
import type { UsageEvent } from './api.js';

/** Adds up and prices the usage that one turn reports. */
export class UsageMeter {
  #events: (UsageEvent & { cost: number | null })[] = [];
  #session: AgentSession | null = null;

  constructor(
    private readonly prices: ModelSettings['prices'],
    /** The agent's `model` setting. */
    private readonly model: string | null,
    private readonly resumed: AgentSession | null,
  ) {}

  record(event: UsageEvent): void {
    const hasOwnPrice = this.model !== null && Object.hasOwn(this.prices, this.model);
    const model = (hasOwnPrice ? this.model : (event.model ?? this.model)) ?? undefined;
    const priced = { ...event, cost: costOf(event, model, this.prices, event.usd) };
    this.#events = [...(event.total ? [] : this.#events), priced];
  }

  enter(id: string): void {
    this.#session = sessionAtStart(id, this.resumed);
  }

  /** If the turn reported nothing, its cost is unknown when `mayHaveSpent` is true, and zero otherwise. */
  usage(mayHaveSpent: boolean): Usage {
    if (this.#events.length === 0) return mayHaveSpent ? UNPRICED_TURN : NO_USAGE;
    const sum = addUsage(...this.#events.map((event) => ({ ...event, usd: event.cost, unpriced_turns: 0 })));
    return { ...sum, unpriced_turns: this.#events.some(({ cost }) => cost === null) ? 1 : 0 };
  }

  /** The session's totals are those that the agent reported. For an interrupted turn, the estimate is used instead. */
  session(): AgentSession | null {
    const before = this.#session ?? this.resumed;
    if (!before) return null;
    const total = (key: `${'input' | 'cached_input' | 'output'}_tokens`) =>
      this.#events.reduce((sum, event) => sum + (event[key] ?? 0), before[key]);
    return {
      id: before.id,
      usd: this.#events.reduce((sum, { usd, cost }) => sum + (usd ?? cost ?? 0), before.usd),
      input_tokens: total('input_tokens'),
      cached_input_tokens: total('cached_input_tokens'),
      output_tokens: total('output_tokens'),
    };
  }
}

/** The session with this id, with the totals that it had when the turn began. */
export function sessionAtStart(id: string, resumed: AgentSession | null): AgentSession {
  return resumed?.id === id ? resumed : { id, usd: 0, input_tokens: 0, cached_input_tokens: 0, output_tokens: 0 };
}

/**
 * Returns this turn's share of a total that a CLI reports for its whole session. If the total has decreased, the CLI
 * has restarted its count.
 */
export function sinceResuming(total: number, before = 0): number {
  return total >= before ? total - before : total;
}
