import type { Project } from '../src/client/project.js';
import { SwarmClient } from '../src/client/swarm-client.js';
import { packagePath } from '../src/files/package-path.js';
import { createServer, type ApiServer } from '../src/server/server.js';
import { apiToken, isToken, redeemTicket } from '../src/service-control/api-access.js';
import { LiveFeed } from '../src/service/live-feed.js';
import type { Journal } from '../src/state/journal.js';
import { touchMarker } from '../src/state/marker-files.js';
import type { StatusCache } from '../src/status/status-cache.js';
import { serviceLog } from './logger.js';

export function createApi(project: Project, statusCache: StatusCache, journal: Journal): Promise<ApiServer> {
  const { state } = project;
  const token = apiToken(state);
  return createServer({
    client: SwarmClient.of(project),
    feed: new LiveFeed(project, statusCache, journal),
    webApp: packagePath('dist/web'),
    isToken: (given) => isToken(given, token),
    redeemTicket: (ticket) => (redeemTicket(state, ticket) ? token : null),
    onUse: () => touchMarker(state, 'use'),
    onFault: (error) => serviceLog.error({ error }, 'The API failed'),
  });
}
