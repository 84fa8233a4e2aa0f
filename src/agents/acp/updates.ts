import type { SessionNotification, ToolCallUpdate } from '@agentclientprotocol/sdk';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { Tail } from '../../process/output.js';
import type { Turn } from '../adapter.js';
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

interface Hooks {
  countsTokens: () => boolean;
  onProgress: () => void;
  onThought: (text: string) => void;
  /** No tool call is running any more. */
  onToolsFinished: () => void;
}

/** Converts an agent's updates during one turn into events, and collects its reply. */
export class Updates {
  /** False while a session loads: loading replays the session's history, which does not belong to this turn. */
  #isLive = false;
  /** The model, for looking up the price. */
  #model: string | undefined;
  /** Whether a tool call has ended since the agent last reported a model call. */
  hasNewResults = false;
  readonly calls = new Map<string, ToolCallUpdate>();
  #reply = new Tail(MAX_REPLY_CHARACTERS);
  #endsLine = true;
  readonly #runningCalls = new Set<string>();
  /** The tokens of the turn's finished prompts, and an estimate for the one that is running. */
  readonly #tokens = { input_tokens: 0, cached_input_tokens: 0, output_tokens: 0 };
  #estimate = 0;
  #usd: number | undefined;

  constructor(
    private readonly turn: Turn,
    private readonly hooks: Hooks,
  ) {}

  get isToolRunning(): boolean {
    return this.#runningCalls.size > 0;
  }

  /** The text that the agent sent after its last tool call. */
  get reply(): string {
    return this.#reply.toString();
  }

  read({ update }: SessionNotification): void {
    if (!this.#isLive) return;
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
        if (isOver(update)) this.#endCall(update.toolCallId);
        break;
      case 'usage_update':
        this.hasNewResults = false;
        // Each call sends the whole context, so its size estimates the tokens until the agent reports them.
        this.#estimate += update.used;
        if (update.cost?.currency === 'USD') {
          this.#usd = sinceResuming(update.cost.amount, this.turn.session?.usd);
        }
        this.#report();
        break;
      default:
    }
  }

  begin(model: string | undefined): void {
    this.#isLive = true;
    this.#model = model;
    this.#runningCalls.clear();
    this.#startAfresh();
  }

  finish(response: unknown): void {
    const usage = totalsSchema.safeParse(response).data?.usage;
    this.#isLive = false;
    this.#tokens.input_tokens += usage?.inputTokens ?? this.#estimate;
    this.#estimate = 0;
    if (!usage) return;
    this.#tokens.cached_input_tokens += usage.cachedReadTokens ?? 0;
    this.#tokens.output_tokens += usage.outputTokens + (usage.thoughtTokens ?? 0);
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
    if (!isOver(call)) this.#runningCalls.add(call.toolCallId);
    this.#startAfresh();
    const [first] = call.content ?? [];
    const shown =
      first?.type === 'content' && first.content.type === 'text'
        ? parseJson(z.unknown(), first.content.text)
        : undefined;
    const input = call.rawInput ?? shown;
    // With no input to show, the title says what the call is about.
    this.turn.emit(input ? toolEvent(call.title ?? 'tool', input) : toolEvent(call.kind ?? 'tool', call.title));
  }

  #endCall(id: string): void {
    void this.turn.mayContinue();
    this.hasNewResults = true;
    this.#runningCalls.delete(id);
    if (this.#runningCalls.size === 0) this.hooks.onToolsFinished();
  }

  /** The text so far is not the reply. */
  #startAfresh(): void {
    this.#reply = new Tail(MAX_REPLY_CHARACTERS);
    if (!this.#endsLine) this.turn.emit({ type: 'output', text: '\n' });
    this.#endsLine = true;
  }

  #report(): void {
    if (this.hooks.countsTokens()) return;
    const input_tokens = this.#tokens.input_tokens + this.#estimate;
    this.turn.emit({ type: 'usage', ...this.#tokens, input_tokens, usd: this.#usd, model: this.#model, total: true });
  }
}

function isOver({ status }: ToolCallUpdate): boolean {
  return status === 'completed' || status === 'failed';
}
