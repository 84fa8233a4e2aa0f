import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UNPRICED_TURN } from '../core/usage.js';
import { failureOf, type Adapter, type Turn, type TurnResult } from './adapter.js';
import { Tail } from './process/output.js';

/** EX_TEMPFAIL in sysexits.h. */
const OUT_OF_QUOTA = 75;

/** Any program: the prompt goes to its stdin, and its stdout is the reply. */
export const commandAdapter: Adapter = {
  capabilities: ['coding'],
  program: null,

  async run({ command }, turn) {
    if (!turn.schema) return runCommand(command ?? [], turn, {});
    const folder = await mkdtemp(join(tmpdir(), 'swarm-schema-'));
    try {
      const file = join(folder, `${turn.kind}.json`);
      await writeFile(file, JSON.stringify(turn.schema));
      return await runCommand(command ?? [], turn, { SWARM_SCHEMA: file });
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  },
};

async function runCommand(command: string[], turn: Turn, env: Record<string, string>): Promise<TurnResult> {
  const reply = new Tail(2_000_000);
  const everything = new Tail(4000);
  const ending = await turn.spawn({
    command,
    env,
    input: turn.prompt,
    onOutput(text, stream) {
      if (stream === 'stdout') reply.add(text);
      everything.add(text);
      turn.onEvent({ type: 'output', text });
    },
  });
  const output = everything.toString();
  const isOutOfQuota = ending.how === 'exited' && ending.exitCode === OUT_OF_QUOTA;
  const failure = isOutOfQuota
    ? { kind: 'quota' as const, reason: 'is out of quota', output }
    : failureOf(ending, output);
  return { failure, reply: reply.toString(), usage: UNPRICED_TURN, session: null };
}
