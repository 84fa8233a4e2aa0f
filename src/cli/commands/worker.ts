import type { Command } from 'commander';
import { prepareWorker } from '../../client/setup/worker.js';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';
import { printNotice } from '../terminal.js';

export function addWorkerCommand(program: Command): void {
  program
    .command('worker')
    .description("offer this machine's agents to a project whose service runs on another machine")
    .option('--invite', "print the secret that workers need to join; run this on the service's machine")
    .option('--name <name>', "this host's name in the project")
    .addHelpText(
      'after',
      examples('swarm worker --invite', 'TEMPORAL_ADDRESS=build1:7233 SWARM_INVITATION=… swarm worker --name build2'),
    )
    .action(async ({ invite, name }: { invite?: boolean; name?: string }, command: Command) => {
      const invocation = new Invocation(command);
      if (invite) {
        await invocation.withClient((client) => {
          const invitation = client.invitation();
          invocation.finish({ invitation }, () => [invitation]);
        });
        return;
      }
      const joining = await prepareWorker(invocation.clientOptions, name);
      // This command is the entry point of a remote worker, as workers/service.ts is the entry point of the service.
      const { serveAsHost } = await import('../../../workers/host.js');
      const reason = await serveAsHost(joining, printNotice);
      invocation.tell({ host: joining.host, stopped: reason }, () => [`Stopped, since ${reason}.`]);
      // Temporal's runtime may still be trying to reach the server.
      process.exit();
    });
}
