import { relay } from '../agents/tools/relay.js';
import { MEMBER_VARIABLE } from '../agents/tools/server.js';
import { UserError } from '../core/errors.js';

/**
 * Within an agent's turn, serves that member's tools on stdio and resolves to true when it is done. An agent never
 * gets a person's tools, with which it could start runs and speak in meetings as that person.
 */
export async function serveTeamTools(): Promise<boolean> {
  const socket = process.env[MEMBER_VARIABLE];
  if (socket) await relay(socket);
  else if (process.env.SWARM_TURN) {
    throw new UserError("The team's tools are for work on a task, and this turn is not that.");
  }
  return socket !== undefined && socket !== '';
}
