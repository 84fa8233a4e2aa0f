import { relay } from '../agents/tools/relay.js';
import { MEMBER_VARIABLE } from '../agents/tools/server.js';
import { UserError } from '../core/errors.js';

/**
 * Inside an agent's turn, serves that agent's team tools on stdio and resolves to true when done. An agent never gets a
 * person's tools, which would let it start runs and comment in meetings as that person.
 */
export async function serveTeamTools(): Promise<boolean> {
  const socket = process.env[MEMBER_VARIABLE];
  if (socket) await relay(socket);
  else if (process.env.SWARM_TURN) {
    throw new UserError("The team's tools are for work on a task, and this turn does not work on a task.");
  }
  return socket !== undefined && socket !== '';
}
