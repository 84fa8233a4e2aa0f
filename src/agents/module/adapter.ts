// A user's module runs in its own process, so that it cannot crash the service or outlive its turn.
import { resolve } from 'node:path';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import type { TurnResult } from '../../core/turns/requests.js';
import { packagePath } from '../../files/package-path.js';
import { Lines, Tail } from '../../process/output.js';
import { failureOf, type Adapter } from '../adapter.js';
import { eventSchema } from '../events.js';
import type { HostRequest } from './host.js';

const HOST = packagePath('dist/src/agents/module/host.js');

const resultSchema = z.object({
  type: z.literal('result'),
  reply: z.string().default(''),
  failure: z
    .object({
      kind: z.enum(['failed', 'quota', 'outage', 'unusable']),
      reason: z.string(),
      retryAt: z.number().optional(),
    })
    .nullish(),
});
const messageSchema = z.union([eventSchema, resultSchema]);

export const adapter: Adapter = {
  async run(agent, turn) {
    const { kind, prompt, cwd, access, schema, images, mcp } = turn;
    const request: HostRequest = {
      module: resolve(turn.folders.repository, agent.adapter),
      marker: crypto.randomUUID(),
      turn: { kind, prompt, cwd, access, schema, images, mcp, session: turn.session?.id ?? null, model: agent.model },
    };
    const printed = new Tail(4000);
    const print = (text: string) => {
      printed.add(text);
      turn.emit({ type: 'output', text });
    };

    let result: TurnResult | undefined;
    const lines = new Lines(32_000_000, (line) => {
      const [plainOutput = '', payload] = line.split(request.marker);
      if (plainOutput !== '') print(`${plainOutput}\n`);
      if (payload === undefined) return;
      const message = parseJson(messageSchema, payload);
      if (!message) print(`This is not a valid event or result of swarm/adapter: ${payload}\n`);
      else if (message.type === 'result') {
        result = {
          reply: message.reply,
          failure: message.failure ? { ...message.failure, output: printed.toString() } : null,
        };
      } else turn.emit(message);
      if (message?.type === 'tool') void turn.mayContinue();
    });
    const exit = await turn.spawn({
      command: [process.execPath, HOST],
      input: JSON.stringify(request),
      onOutput: (text, stream) => (stream === 'stdout' ? lines.add(text) : print(text)),
    });
    lines.flush();

    const output = printed.toString();
    if (result && exit.how !== 'aborted') return result;
    return {
      reply: '',
      failure: failureOf(exit, output) ?? { kind: 'failed', reason: 'ended without a result', output },
    };
  },
};
