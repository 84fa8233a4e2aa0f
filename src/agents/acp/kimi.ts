// Over ACP, Kimi reports no tokens, and ends a turn normally even if its model failed. Swarm reads the tokens and the
// errors from the session's journal.
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import type { Turn } from '../adapter.js';
import { stateFolderOf } from '../environment.js';
import type { RetryMonitor } from '../retry-monitor.js';
import { acpAdapter } from './driver.js';
import { releaseTools } from './kimi-binding.js';
import type { Journal } from './vendor.js';

export const adapter = acpAdapter({
  args: () => ['acp'],
  writesThroughClient: true,
  exitsByItself: true,
  pausePoint: 'after tools',
  journal: (...args) => new KimiJournal(...args),
});

const count = z.number().catch(0);
const indexSchema = z.object({ sessionId: z.string(), sessionDir: z.string() });
const recordSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('llm.request'), model: z.string() }),
  z.object({
    type: z.literal('usage.record'),
    usage: z.object({ inputOther: count, output: count, inputCacheRead: count, inputCacheCreation: count }),
  }),
  z.object({
    type: z.literal('turn.step.retrying'),
    errorMessage: z.string(),
    statusCode: z.number().optional(),
    delayMs: count,
  }),
  z.object({
    type: z.literal('turn.ended'),
    error: z.object({
      code: z.string(),
      message: z.string(),
      details: z.object({ statusCode: z.number().nullish() }).optional(),
    }),
  }),
]);

class KimiJournal implements Journal {
  readonly found: boolean;
  readonly #path: string;
  #offset: number;
  #model: string | undefined;

  constructor(
    session: string,
    agent: AgentSettings,
    private readonly turn: Turn,
    private readonly retryMonitor: RetryMonitor,
  ) {
    const folder = folderOf(session, stateFolderOf(agent, 'KIMI_CODE_HOME', '.kimi-code'));
    this.found = folder !== undefined;
    this.#path = join(folder ?? '/nowhere', 'agents', 'main', 'wire.jsonl');
    this.#offset = this.#size();
  }

  read(): void {
    for (const line of this.#newLines()) {
      const record = parseJson(recordSchema, line);
      if (record) this.#report(record);
    }
  }

  close(): Promise<void> {
    // Only a takeover needs this, so a failure must not cost the turn.
    return releaseTools(this.#path).catch(() => undefined);
  }

  #report(record: z.infer<typeof recordSchema>): void {
    if (record.type === 'llm.request') this.#model = record.model;
    else if (record.type === 'usage.record') {
      const { inputOther, output, inputCacheRead: cached, inputCacheCreation } = record.usage;
      const input_tokens = inputOther + cached + inputCacheCreation;
      this.retryMonitor.recovered();
      this.turn.emit({
        type: 'usage',
        input_tokens,
        cached_input_tokens: cached,
        output_tokens: output,
        model: this.#model,
      });
      void this.turn.mayContinue();
    } else if (record.type === 'turn.step.retrying') {
      this.turn.emit({ type: 'output', text: `The request to the model failed (${record.errorMessage}).\n` });
      this.retryMonitor.retrying({
        status: record.statusCode,
        message: record.errorMessage,
        retryAt: Date.now() + record.delayMs,
      });
    } else {
      const { code, message, details } = record.error;
      this.retryMonitor.failed({ status: details?.statusCode ?? undefined, message: `${message} (${code})` });
    }
  }

  #newLines(): string[] {
    const bytes = Buffer.alloc(Math.max(0, this.#size() - this.#offset));
    if (bytes.length === 0) return [];
    try {
      const file = openSync(this.#path, 'r');
      readSync(file, bytes, { position: this.#offset });
      closeSync(file);
    } catch {
      // This runs on a timer, where an exception would crash the service.
      return [];
    }
    const completeBytes = bytes.lastIndexOf('\n') + 1;
    this.#offset += completeBytes;
    return bytes.toString('utf8', 0, completeBytes).split('\n');
  }

  #size(): number {
    try {
      return statSync(this.#path).size;
    } catch {
      return 0;
    }
  }
}

function folderOf(session: string, home: string): string | undefined {
  try {
    const lines = readFileSync(join(home, 'session_index.jsonl'), 'utf8').split('\n');
    return parseJson(indexSchema, lines.findLast((line) => line.includes(session)) ?? '')?.sessionDir;
  } catch {
    return undefined;
  }
}
