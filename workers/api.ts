import type { Project } from '../src/client/project.js';
import { SwarmClient } from '../src/client/swarm-client.js';
import { inPackage } from '../src/files/package-path.js';
import { createServer, type ApiServer } from '../src/server/server.js';
import { apiToken, isToken, redeemTicket } from '../src/service-control/api-access.js';
import { Feed } from '../src/service/live-feed.js';
import type { Journal } from '../src/state/journal.js';
import { mark } from '../src/state/marker-files.js';
import type { Board } from '../src/status/status-cache.js';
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
