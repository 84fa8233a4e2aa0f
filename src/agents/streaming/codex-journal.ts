// Codex announces the end of a tool call before it saves the result. Stopped in between, it saves "aborted" instead.
import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import { stateFolderOf } from '../environment.js';

const POLL_INTERVAL_MS = 20;
const MAX_POLLS = 250;
const TAIL_BYTES = 500_000;

const recordSchema = z.object({ type: z.string(), payload: z.object({ type: z.string() }) });

/** Waits until the journal ends with a tool's result and the step's tokens. False if that is not seen in time. */
export async function hasSavedStep(agent: AgentSettings, thread: string, isWanted: () => boolean): Promise<boolean> {
  const folder = join(stateFolderOf(agent, 'CODEX_HOME', '.codex'), 'sessions');
  try {
    const name = (await readdir(folder, { recursive: true })).find((path) => path.endsWith(`${thread}.jsonl`));
    for (let poll = 0; name && poll < MAX_POLLS && isWanted(); poll++) {
      await sleep(POLL_INTERVAL_MS, undefined, { ref: false });
      if (endsWithStep(await tailOf(join(folder, name)))) return isWanted();
    }
  } catch {
    // Codex does not document its journal. Without it, the message waits for another turn.
  }
  return false;
}

async function tailOf(path: string): Promise<string> {
  return text(createReadStream(path, { start: Math.max(0, (await stat(path)).size - TAIL_BYTES) }));
}

function endsWithStep(journal: string): boolean {
  const records = journal.split('\n').flatMap((line) => parseJson(recordSchema, line) ?? []);
  const [last, ...later] = records.slice(records.findLastIndex(({ type }) => type === 'response_item'));
  return last?.payload.type.endsWith('_output') === true && later.some(({ payload }) => payload.type === 'token_count');
}
