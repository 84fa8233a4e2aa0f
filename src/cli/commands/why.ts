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
    .option('--branch <name>', 'look at this branch, and not at your files')
    .addHelpText('after', examples('swarm why src/login.js:42', 'swarm why src/login.js'))
    .action((place: string, { branch }: { branch?: string }, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const here = realpathSync(invocation.options.C ?? '.');
        // A compiler's FILE:LINE:COLUMN can be pasted as it is.
        const [, path = place, line] =
          (!existsSync(resolve(here, place)) && /^(.+?):(\d+)(?::\d+)?$/.exec(place)) || [];
        const why = await client.why(resolve(here, path.replaceAll('\\', '/')), {
          line: line === undefined ? undefined : Number(line),
          branch,
        });
        invocation.finish(why, () => renderWhy(why, invocation.colors));
      });
    });
}
