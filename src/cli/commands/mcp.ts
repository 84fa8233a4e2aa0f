import type { Command } from 'commander';
import { serveTeamTools } from '../../client/team-tools.js';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';

export function addMcpCommand(program: Command): void {
  program
    .command('mcp')
    .description("serve Swarm's tools to an agent over MCP, on stdio")
    .addHelpText('after', examples('swarm mcp', 'claude mcp add swarm -- swarm mcp'))
    .action(async (_: unknown, command: Command) => {
      if (await serveTeamTools()) return;
      const { C: directory, yes = false } = new Invocation(command).options;
      const { serveMcp } = await import('../../mcp/server.js');
      await serveMcp({ directory, confirm: () => yes }, program.version() ?? '');
    });
}
