// Temporal's client takes longer to load than most commands take to run. The service has it loaded, and so makes the
// commands' calls for them.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Agent, createServer, request, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import * as z from 'zod';
import { messageOf, UserError } from '../core/errors.js';
import type { WorkflowGateway } from '../temporal/gateway.js';
import { isToken } from './api-access.js';
import type { ServiceRecord } from './service-record.js';

const HOST = '127.0.0.1';

const callSchema = z.object({
  method: z.enum(['startRun', 'status', 'isRunning', 'signal', 'signalProject', 'cancel']),
  args: z.array(z.unknown()),
});
const answerSchema = z.object({
  result: z.unknown().optional(),
  error: z.string().optional(),
  isUsers: z.boolean().optional(),
});

/** The secret is new with each service, and is known only from its record in the state folder. */
export async function serveRelay(workflows: WorkflowGateway): Promise<ServiceRecord['relay']> {
  const secret = randomBytes(32).toString('hex');
  const answer = async (incoming: IncomingMessage): Promise<z.infer<typeof answerSchema>> => {
    try {
      const { method, args } = callSchema.parse(await json(incoming));
      return { result: await (workflows[method] as (...args: unknown[]) => Promise<unknown>).apply(workflows, args) };
    } catch (error) {
      return { error: messageOf(error), isUsers: error instanceof UserError };
    }
  };
  // A connection that timed out just as it was used again would fail a call.
  const server = createServer({ keepAliveTimeout: 0 }, (incoming, outgoing) => {
    if (isToken(incoming.headers.authorization, secret)) {
      void answer(incoming).then((body) => outgoing.end(JSON.stringify(body)));
    } else outgoing.writeHead(401, { connection: 'close' }).end();
  });
  await once(server.listen(0, HOST), 'listening');
  return { port: (server.address() as AddressInfo).port, secret };
}

export function connectRelay({ port, secret }: ServiceRecord['relay']): WorkflowGateway & { close: () => void } {
  const agent = new Agent({ keepAlive: true, maxSockets: 32 });
  async function call<T>(method: keyof WorkflowGateway, ...args: unknown[]): Promise<T> {
    const sending = request({ host: HOST, port, agent, method: 'POST', headers: { authorization: secret } });
    sending.on('error', () => undefined).end(JSON.stringify({ method, args }));
    const answer = await once(sending, 'response')
      .then(([response]) => json(response as IncomingMessage))
      .catch((cause: unknown) => {
        throw new Error('The service stopped before it had answered.', { cause });
      });
    const { result, error, isUsers } = answerSchema.parse(answer);
    if (error !== undefined) throw isUsers ? new UserError(error) : new Error(error);
    return result as T;
  }
  return {
    startRun: (run) => call('startRun', run),
    status: (kind, id) => call('status', kind, id),
    isRunning: (id) => call('isRunning', id),
    signal: (id, { name }, body) => call('signal', id, { name }, body),
    signalProject: (project, { name }, body) => call('signalProject', project, { name }, body),
    cancel: (id) => call('cancel', id),
    close: () => agent.destroy(),
  };
}
