import type { SessionNotification, ToolCallUpdate } from '@agentclientprotocol/sdk';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { Tail } from '../../process/output.js';
import type { Turn } from '../adapter.js';
import type { UsageEvent } from '../api.js';
import { toolEvent } from '../events.js';
import { sinceResuming } from '../usage-meter.js';

const MAX_REPLY_CHARACTERS = 2_000_000;

const totalsSchema = z.object({
  usage: z.object({
    inputTokens: z.number(),
    outputTokens: z.number(),
    thoughtTokens: z.number().nullish(),
    cachedReadTokens: z.number().nullish(),
  }),
});

/** Converts an agent's updates during one prompt into events, and collects its reply. */
export class Updates {
  /** False while a session loads: loading replays the session's history, which does not belong to this turn. */
  live = false;
  /** The model, for looking up the price. */
  model: string | undefined;
  readonly calls = new Map<string, ToolCallUpdate>();
  #reply = new Tail(MAX_REPLY_CHARACTERS);
  #endsLine = true;
  readonly #usage: UsageEvent = { type: 'usage', input_tokens: 0, output_tokens: 0, total: true };

  constructor(
    private readonly turn: Turn,
    private readonly hooks: { countsTokens: () => boolean; onProgress: () => void; onThought: (text: string) => void },
  ) {}

  /** The text that the agent sent after its last tool call. */
  get reply(): string {
    return this.#reply.toString();
  }

  read({ update }: SessionNotification): void {
    if (!this.live) return;
    switch (update.sessionUpdate) {
      case 'agent_message_chunk':
        if (update.content.type === 'text') this.#addText(update.content.text);
        break;
      case 'agent_thought_chunk':
        if (update.content.type === 'text') this.hooks.onThought(update.content.text);
        break;
      case 'tool_call':
        this.#beginCall(update);
        break;
      case 'tool_call_update':
        if (update.status === 'completed' || update.status === 'failed') void this.turn.mayContinue();
        break;
      case 'usage_update':
        // Each call sends the whole context, so its size estimates the tokens until the agent reports them.
        this.#usage.input_tokens += update.used;
        if (update.cost?.currency === 'USD') {
          this.#usage.usd = sinceResuming(update.cost.amount, this.turn.session?.usd);
        }
        this.#report();
        break;
      default:
    }
  }

  finish(response: unknown): void {
    const usage = totalsSchema.safeParse(response).data?.usage;
    this.live = false;
    if (!usage) return;
    const output_tokens = usage.outputTokens + (usage.thoughtTokens ?? 0);
    Object.assign(this.#usage, {
      input_tokens: usage.inputTokens,
      output_tokens,
      cached_input_tokens: usage.cachedReadTokens ?? 0,
    });
    this.#report();
  }

  #addText(text: string): void {
    this.hooks.onProgress();
    this.#reply.add(text);
    this.#endsLine = text.endsWith('\n');
    this.turn.emit({ type: 'output', text });
  }

  #beginCall(call: ToolCallUpdate): void {
    this.hooks.onProgress();
    this.calls.set(call.toolCallId, call);
    this.#reply = new Tail(MAX_REPLY_CHARACTERS);
    if (!this.#endsLine) this.turn.emit({ type: 'output', text: '\n' });
    this.#endsLine = true;
    const [first] = call.content ?? [];
    const shown =
      first?.type === 'content' && first.content.type === 'text'
        ? parseJson(z.unknown(), first.content.text)
        : undefined;
    const input = call.rawInput ?? shown;
    // With no input to show, the title says what the call is about.
    this.turn.emit(input ? toolEvent(call.title ?? 'tool', input) : toolEvent(call.kind ?? 'tool', call.title));
  }

  #report(): void {
    if (!this.hooks.countsTokens()) this.turn.emit({ ...this.#usage, model: this.model });
  }
}
