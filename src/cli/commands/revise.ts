import type { Command } from 'commander';
import { parseLocation } from '../../client/submit/line-comments.js';
import { examples } from '../help.js';
import { Invocation, textFromArguments } from '../invocation.js';
import { followRun } from '../show-run.js';
import { printMessage } from '../terminal.js';

interface Flags {
  at?: string;
  as?: string;
  detach?: boolean;
}

export function addReviseCommand(program: Command): void {
  program
    .command('revise')
    .description("ask for changes to a run's work, or to the plan that it waits on")
    .argument('<run>')
    .argument('<text...>', 'what to change; - reads it from stdin')
    .option('--at <file:line>', 'the line that you mean')
    .option('--as <name>', "your name; the default is git's user.name")
    .option('--detach', 'print the run and exit without waiting for it')
    .addHelpText(
      'after',
      examples('swarm revise last "also limit by address"', 'swarm revise last "use a constant" --at src/login.js:12'),
    )
    .action((run: string, words: string[], { at, as: from, detach }: Flags, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const location = at === undefined ? undefined : parseLocation(at);
        const content = await textFromArguments(words);
        const id = await client.revise(run, location ? '' : content, {
          from,
          comments: location ? [{ ...location, content }] : [],
          despiteFailingChecks: invocation.options.yes,
        });
        printMessage(`Run ${id}`);
        await followRun(invocation, client, id, { detach });
      });
    });
}
