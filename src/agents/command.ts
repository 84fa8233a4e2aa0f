import { readFile } from 'node:fs/promises';
import { parseJson } from '../core/json.js';
import { retryTime } from '../models/vendor-errors.js';
import { Tail } from '../process/output.js';
import { failureOf, type Adapter } from './adapter.js';
import { usageFields } from './events.js';
import { commandOf } from './kinds.js';
import { StartupOutput } from './refused-arguments.js';

/** EX_TEMPFAIL in sysexits.h. */
const OUT_OF_QUOTA = 75;

/** Runs any program as an agent: the prompt goes to its stdin, and its stdout is the reply. */
export const adapter: Adapter = {
  async run(agent, turn) {
    const reply = new Tail(2_000_000);
    const outputTail = new Tail(4000);
    const startup = new StartupOutput(agent, []);
    const usageFile = await turn.scratchFile('usage.json', '');
    const exit = await turn.spawn({
      command: commandOf(agent),
      env: {
        SWARM_SCHEMA: turn.schema
          ? await turn.scratchFile(`${turn.kind}.json`, JSON.stringify(turn.schema))
          : undefined,
        SWARM_ATTACHMENTS: turn.images.map(({ path }) => path).join('\n'),
        SWARM_USAGE: usageFile,
        SWARM_MCP: turn.mcp ? JSON.stringify(turn.mcp) : undefined,
      },
      input: turn.prompt,
      onOutput(text, stream) {
        if (stream === 'stdout') reply.add(text);
        outputTail.add(text);
        startup.add(text, stream);
        turn.emit({ type: 'output', text });
      },
    });
    const usage = parseJson(usageFields, await readFile(usageFile, 'utf8').catch(() => ''));
    if (usage) turn.emit({ type: 'usage', ...usage });

    const output = outputTail.toString();
    const isOutOfQuota = exit.how === 'exited' && exit.exitCode === OUT_OF_QUOTA;
    const failure = isOutOfQuota
      ? { kind: 'quota' as const, reason: 'is out of quota', output, retryAt: retryTime(output, Date.now()) }
      : (startup.refusal(exit) ?? failureOf(exit, output));
    return { failure, reply: reply.toString() };
  },
};
