// Temporal's client takes longer to load than most commands take to run. The service has already loaded it, so commands
// send their calls to the service, which relays them to Temporal.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Agent, createServer, request, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import * as z from 'zod';
import { messageOf, UserError } from '../core/errors.js';
import type { StatusOf } from '../core/messages/status-query.js';
import type { RunState } from '../core/run/state.js';
import type { WorkflowGateway } from '../temporal/gateway.js';
import { isToken } from './api-access.js';
import type { ServiceRecord } from './service-record.js';

const HOST = '127.0.0.1';
/** Longer than Temporal's own timeout for a query, so that a command shows Temporal's error where there is one. */
const CALL_TIMEOUT_MS = 120_000;

const signalArguments = z.tuple([z.string(), z.object({ name: z.string() }), z.unknown()]);
/** The arguments of each method. A client and a service can be of different releases, so no method may be renamed. */
const ARGUMENTS = {
  startRun: z.tuple([z.custom<RunState>()]),
  status: z.tuple([z.custom<keyof StatusOf>(), z.string()]),
  isRunning: z.tuple([z.string()]),
  signal: signalArguments,
  tellProject: signalArguments,
  cancel: z.tuple([z.string()]),
} satisfies Record<keyof WorkflowGateway, z.ZodTuple>;

type Method = keyof typeof ARGUMENTS;
type ArgumentsOf<M extends Method> = z.infer<(typeof ARGUMENTS)[M]>;

const callSchema = z.object({ method: z.object(ARGUMENTS).keyof(), args: z.unknown() });
const answerSchema = z.object({
  result: z.unknown().optional(),
  error: z.string().optional(),
  /** Whether the error is a `UserError`. */
  isUsers: z.boolean().optional(),
});

/** Each service makes a new secret, which only its record in the state folder holds. */
export async function serveRelay(workflows: WorkflowGateway): Promise<ServiceRecord['relay']> {
  const secret = randomBytes(32).toString('hex');
  const answer = async (incoming: IncomingMessage): Promise<z.infer<typeof answerSchema>> => {
    try {
      return { result: await dispatch(workflows, callSchema.parse(await json(incoming))) };
    } catch (error) {
      return { error: messageOf(error), isUsers: error instanceof UserError };
    }
  };
  // Idle connections stay open, because closing one just as a command reuses it would fail that call.
  const server = createServer({ keepAliveTimeout: 0 }, (incoming, outgoing) => {
    if (isToken(incoming.headers.authorization, secret)) {
      void answer(incoming).then((body) => outgoing.end(JSON.stringify(body)));
    } else outgoing.writeHead(401, { connection: 'close' }).end();
  });
  await once(server.listen(0, HOST), 'listening');
  return { port: (server.address() as AddressInfo).port, secret };
}

function dispatch(workflows: WorkflowGateway, { method, args }: z.infer<typeof callSchema>): Promise<unknown> {
  switch (method) {
    case 'startRun':
      return workflows.startRun(...ARGUMENTS.startRun.parse(args));
    case 'status':
      return workflows.status(...ARGUMENTS.status.parse(args));
    case 'isRunning':
    case 'cancel':
      return workflows[method](...ARGUMENTS[method].parse(args));
    case 'signal':
    case 'tellProject': {
      const [to, { name }, body] = signalArguments.parse(args);
      // The workflow validates the body.
      return workflows[method](to, { name, body: z.unknown() }, body);
    }
  }
}

export function connectRelay(
  { port, secret }: ServiceRecord['relay'],
  timeoutMs = CALL_TIMEOUT_MS,
): WorkflowGateway & { close: () => void } {
  const agent = new Agent({ keepAlive: true, maxSockets: 32 });

  async function call<M extends Method, Result>(method: M, ...args: ArgumentsOf<M>): Promise<Result> {
    const signal = AbortSignal.timeout(timeoutMs);
    const sending = request({ host: HOST, port, agent, signal, method: 'POST', headers: { authorization: secret } });
    sending.on('error', () => undefined).end(JSON.stringify({ method, args }));
    const answer = await once(sending, 'response')
      .then(([response]) => json(response as IncomingMessage))
      .catch((cause: unknown) => {
        const problem = signal.aborted
          ? `did not answer within ${timeoutMs / 1000} s`
          : 'stopped before it had answered';
        throw new Error(`The service ${problem}.`, { cause });
      });
    const { result, error, isUsers } = answerSchema.parse(answer);
    if (error !== undefined) throw isUsers ? new UserError(error) : new Error(error);
    return result as Result;
  }

  return {
    startRun: (run) => call('startRun', run),
    status: (kind, id) => call('status', kind, id),
    isRunning: (id) => call('isRunning', id),
    signal: (id, { name }, body) => call('signal', id, { name }, body),
    tellProject: (project, { name }, body) => call('tellProject', project, { name }, body),
    cancel: (id) => call('cancel', id),
    close: () => agent.destroy(),
  };
}
