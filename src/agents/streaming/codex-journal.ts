// Reads Codex's session journal, which has facts that `codex exec` does not print.
import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { quotaWindow, type QuotaWindow } from '../../core/budget/quota.js';
import { parseJson } from '../../core/json.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import { stateFolderOf } from '../environment.js';

const POLL_INTERVAL_MS = 20;
const MAX_POLLS = 250;
const TAIL_BYTES = 500_000;

const recordSchema = z.object({ type: z.string(), payload: z.object({ type: z.string() }) });

const windowSchema = z
  .object({ used_percent: z.number(), window_minutes: z.number().nullish(), resets_at: z.number().nullish() })
  .nullish();
const limitsSchema = z.object({
  payload: z.object({ rate_limits: z.object({ primary: windowSchema, secondary: windowSchema }) }),
});

/**
 * Waits until the journal ends with a tool's result and the step's tokens. False if that is not seen in time. Codex
 * announces the end of a tool call before it saves the result. Stopped in between, it saves "aborted" instead.
 */
export async function hasSavedStep(agent: AgentSettings, thread: string, isWanted: () => boolean): Promise<boolean> {
  try {
    const path = await journalOf(agent, thread);
    for (let poll = 0; path && poll < MAX_POLLS && isWanted(); poll++) {
      await sleep(POLL_INTERVAL_MS, undefined, { ref: false });
      if (endsWithStep(await tailOf(path))) return isWanted();
    }
  } catch {
    // Codex does not document its journal. Without it, the message waits for another turn.
  }
  return false;
}

/** The subscription's quota, as the vendor last reported it in this conversation. Empty with an API key. */
export async function savedQuota(agent: AgentSettings, thread: string): Promise<QuotaWindow[]> {
  const journal = await journalOf(agent, thread)
    .then((path) => (path ? tailOf(path) : ''))
    .catch(() => '');
  const reports = journal.split('\n').flatMap((line) => {
    const limits = line.includes('"rate_limits"') ? parseJson(limitsSchema, line)?.payload.rate_limits : undefined;
    const windows = [limits?.primary ?? [], limits?.secondary ?? []].flat();
    return windows.length > 0 ? [windows] : [];
  });
  return (reports.at(-1) ?? []).map((each) => quotaWindow(each.used_percent, each.window_minutes, each.resets_at));
}

async function journalOf(agent: AgentSettings, thread: string): Promise<string | undefined> {
  const folder = join(stateFolderOf(agent, 'CODEX_HOME', '.codex'), 'sessions');
  const name = (await readdir(folder, { recursive: true })).find((path) => path.endsWith(`${thread}.jsonl`));
  return name && join(folder, name);
}

async function tailOf(path: string): Promise<string> {
  return text(createReadStream(path, { start: Math.max(0, (await stat(path)).size - TAIL_BYTES) }));
}

function endsWithStep(journal: string): boolean {
  const records = journal.split('\n').flatMap((line) => parseJson(recordSchema, line) ?? []);
  const [last, ...later] = records.slice(records.findLastIndex(({ type }) => type === 'response_item'));
  return last?.payload.type.endsWith('_output') === true && later.some(({ payload }) => payload.type === 'token_count');
}
