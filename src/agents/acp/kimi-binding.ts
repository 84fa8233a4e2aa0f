import { appendFile, readFile } from 'node:fs/promises';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';

const BINDING = 'runtime.set_binding';
const LOCAL = 'local';
const bindingSchema = z.looseObject({ type: z.literal(BINDING), runtimeId: z.string() });

/**
 * Kimi binds a session's tools to the ACP connection, and leaves them so. In a terminal they would then all fail.
 * This adds a record to the journal that binds them to the machine. The next ACP connection binds them to itself again.
 */
export async function releaseTools(journal: string): Promise<void> {
  const text = await readFile(journal, 'utf8');
  const binding = text
    .split('\n')
    .flatMap((line) => (line.includes(BINDING) ? (parseJson(bindingSchema, line) ?? []) : []))
    .at(-1);
  // If the last line was cut off, only Kimi can mend it.
  if (!binding || binding.runtimeId === LOCAL || !text.endsWith('\n')) return;
  await appendFile(journal, `${JSON.stringify({ ...binding, runtimeId: LOCAL })}\n`);
}
