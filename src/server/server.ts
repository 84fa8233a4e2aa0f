import type { Socket } from 'node:net';
import files from '@fastify/static';
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import * as z from 'zod';
import type { SwarmClient } from '../client/index.js';
import type { LiveFeed } from '../service/live-feed.js';
import { failureFrom, HttpError } from './failures.js';
import { bearerIn, NEEDS_TOKEN, originProblem, SECURITY_HEADERS } from './guard.js';
import { handlersFor } from './handlers.js';
import { addRoutes } from './rest.js';
import { serveSockets } from './sockets.js';

const MAX_BODY_BYTES = 1024 * 1024;

export interface ServerOptions {
  client: SwarmClient;
  feed: LiveFeed;
  /** The folder of the built web app. */
  webApp: string;
  isToken: (given: unknown) => boolean;
  /** Exchanges a single-use ticket for the token. */
  redeemTicket: (ticket: string) => string | null;
  onUse: () => void;
  onFault: (error: unknown) => void;
}

export interface ApiServer {
  accept: (socket: Socket) => void;
  isWatched: () => boolean;
}

/** The HTTP API, its live socket and the web app. The server does not listen; the caller hands it connections. */
export async function createServer(options: ServerOptions): Promise<ApiServer> {
  const { client, feed, isToken, onFault } = options;
  const sendError = (error: unknown, _: FastifyRequest, reply: FastifyReply) => {
    const { status, ...failure } = failureFrom(error);
    if (status >= 500) onFault(error);
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    void reply.code(status).send(failure);
  };
  const app = fastify({
    bodyLimit: MAX_BODY_BYTES,
    frameworkErrors: sendError,
    routerOptions: { maxParamLength: 1000 },
  });
  app.setErrorHandler(sendError);
  acceptJsonOnly(app);
  app.addHook('onRequest', (request, reply, done) => {
    reply.headers(SECURITY_HEADERS);
    authorize(request, reply, options);
    done();
  });

  await addRoutes(app, handlersFor(client, feed));
  await addWebApp(app, options);
  await app.ready();
  return {
    accept: (socket) => app.server.emit('connection', socket),
    isWatched: serveSockets(app.server, feed, isToken, onFault),
  };
}

function authorize(request: FastifyRequest, reply: FastifyReply, { isToken, onUse }: ServerOptions): void {
  const problem = originProblem(request.headers);
  if (problem) throw new HttpError(403, problem);
  if (!isForApi(request)) return;
  if (!isToken(bearerIn(request.headers))) throw new HttpError(401, NEEDS_TOKEN);
  reply.header('cache-control', 'no-store');
  onUse();
}

/** Decides by the matched route, because the same path can be spelled in many ways. */
function isForApi({ routeOptions, url }: FastifyRequest): boolean {
  return /^\/api(\/|\?|$)/.test(routeOptions.url ?? url);
}

/** Also accepts an empty body, because many clients send a content type without a body. */
function acceptJsonOnly(app: FastifyInstance): void {
  const parse = app.getDefaultJsonParser('error', 'error');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, body, done) =>
    body === '' ? done(null, {}) : parse(request, body, done),
  );
}

async function addWebApp(app: FastifyInstance, { webApp, redeemTicket }: ServerOptions): Promise<void> {
  // With no wildcard, each built file is a route, and no other path reaches the file system.
  await app.register(files, { root: webApp, wildcard: false });
  app.post('/sign-in', { schema: { hide: true } }, ({ body }) => {
    const ticket = z.object({ ticket: z.string() }).safeParse(body).data?.ticket;
    const token = ticket === undefined ? null : redeemTicket(ticket);
    if (token === null) {
      throw new HttpError(401, 'This link has been used. Run `swarm ui` again.');
    }
    return { token };
  });
  app.setNotFoundHandler((request, reply) => {
    const isPage = request.method === 'GET' && !isForApi(request) && request.headers.accept?.includes('text/html');
    if (!isPage) throw new HttpError(404, `There is no route ${request.method} ${request.url}. See /api/openapi.json.`);
    return reply.sendFile('index.html');
  });
}
