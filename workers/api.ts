import { Feed } from '../src/client/feed.js';
import type { Project } from '../src/client/project.js';
import { SwarmClient } from '../src/client/swarm-client.js';
import { apiToken, isToken, redeemTicket } from '../src/runtime/api-access.js';
import type { Board } from '../src/runtime/board.js';
import { mark } from '../src/runtime/service-record.js';
import { createServer, type ApiServer } from '../src/server/server.js';
import type { Journal } from '../src/store/live/journal.js';
import { inPackage } from '../src/store/package.js';
import { serviceLog } from './logger.js';

export function createApi(project: Project, board: Board, journal: Journal): Promise<ApiServer> {
  const { state } = project;
  const token = apiToken(state);
  return createServer({
    client: SwarmClient.of(project),
    feed: new Feed(project, board, journal),
    webApp: inPackage('dist/web'),
    isToken: (given) => isToken(given, token),
    redeemTicket: (ticket) => (redeemTicket(state, ticket) ? token : null),
    onUse: () => mark(state, 'use'),
    onFault: (error) => serviceLog.error({ error }, 'The API failed'),
  });
}
