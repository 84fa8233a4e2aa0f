import type { Server as HttpServer } from 'node:http';
import { Server, type Socket } from 'socket.io';
import * as z from 'zod';
import { TOPICS, type QueryOf, type ToClient, type Topic, type ToServer, type ValueOf } from '../api/topics.js';
import { UserError } from '../core/errors.js';
import { parseOrThrow } from '../core/validation/problems.js';
import type { LiveFeed } from '../service/live-feed.js';
import { failureFrom } from './failures.js';
import { bearerIn, NEEDS_TOKEN, originProblem } from './guard.js';

const MAX_MESSAGE_BYTES = 16 * 1024;
const MAX_WATCHES = 100;

type Sources = { [Name in Topic]: (query: QueryOf<Name>, signal: AbortSignal) => AsyncIterable<ValueOf[Name]> };

const watchSchema = z.object({ topic: z.enum(Object.keys(TOPICS) as Topic[]), query: z.unknown().optional() });

/** Returns a function that tells whether a connected client wants the service to stay up. */
export function serveSockets(
  http: HttpServer,
  feed: LiveFeed,
  isToken: (given: unknown) => boolean,
  onFault: (error: unknown) => void,
): () => boolean {
  const server = new Server<ToServer, ToClient>(http, {
    serveClient: false,
    maxHttpBufferSize: MAX_MESSAGE_BYTES,
    allowRequest: ({ headers }, answer) => answer(originProblem(headers), originProblem(headers) === null),
  });
  server.use(({ handshake: { auth, headers } }, next) => {
    next(isToken(auth.token ?? bearerIn(headers)) ? undefined : new Error(NEEDS_TOKEN));
  });
  server.on('connection', (socket) => serveWatches(socket, sourcesIn(feed), onFault));
  return () => [...server.of('/').sockets.values()].some(({ handshake }) => handshake.auth.passive !== true);
}

function sourcesIn(feed: LiveFeed): Sources {
  return {
    project: (_, signal) => feed.project(signal),
    runs: (_, signal) => feed.runs(signal),
    team: (_, signal) => feed.team(signal),
    run: ({ run }, signal) => feed.run(run, signal),
    task: ({ run, task }, signal) => feed.task(run, task, signal),
    meeting: ({ run, meeting }, signal) => feed.meeting(run, meeting, signal),
    timeline: ({ run }, signal) => feed.timeline(run, signal),
    log: ({ run, ...query }, signal) => feed.log(run, query, signal),
    events: ({ since }, signal) => feed.events(since, signal),
  };
}

function serveWatches(socket: Socket<ToServer, ToClient>, sources: Sources, onFault: (error: unknown) => void): void {
  const watches = new Map<string, AbortController>();
  const stop = (id: string) => {
    watches.get(id)?.abort();
    watches.delete(id);
  };

  async function send(id: string, request: unknown, signal: AbortSignal): Promise<void> {
    if (watches.size > MAX_WATCHES) throw new UserError(`A socket can have ${MAX_WATCHES} watches at most.`);
    const { topic, query = {} } = parseOrThrow(watchSchema, request);
    const source = sources[topic] as (query: unknown, signal: AbortSignal) => AsyncIterable<unknown>;
    for await (const value of source(parseOrThrow<unknown>(TOPICS[topic], query), signal)) {
      signal.throwIfAborted();
      // Backpressure: only this wait for the acknowledgement keeps a slow client from filling the service's memory.
      await new Promise<void>((received) => socket.emit('update', id, value, received));
    }
  }

  socket.on('watch', (request: unknown) => {
    const { id } = z.object({ id: z.string() }).catch({ id: '' }).parse(request);
    const watch = new AbortController();
    stop(id);
    watches.set(id, watch);
    send(id, request, watch.signal).catch((error: unknown) => {
      if (watch.signal.aborted) return;
      stop(id);
      const failure = failureFrom(error);
      if (failure.status === 500) onFault(error);
      socket.emit('refused', id, failure);
    });
  });
  socket.on('unwatch', stop);
  socket.on('disconnect', () => [...watches.keys()].forEach(stop));
}
