import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';
import { renderWhy } from '../render/why.js';

export function addWhyCommand(program: Command): void {
  program
    .command('why')
    .description("trace a line or file to its commit, task, agent, request, and the meeting's decision")
    .argument('<path>', 'a file, or FILE:LINE')
    .option('--branch <name>', 'search this branch instead of your checkout')
    .addHelpText('after', examples('swarm why src/login.js:42', 'swarm why src/login.js'))
    .action((target: string, { branch }: { branch?: string }, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const directory = realpathSync(invocation.options.C ?? '.');
        // A compiler's FILE:LINE:COLUMN can be pasted as it is.
        const [, path = target, line] =
          (!existsSync(resolve(directory, target)) && /^(.+?):(\d+)(?::\d+)?$/.exec(target)) || [];
        const why = await client.why(resolve(directory, path.replaceAll('\\', '/')), {
          line: line === undefined ? undefined : Number(line),
          branch,
        });
        invocation.finish(why, () => renderWhy(why, invocation.colors));
      });
    });
}
