import { Command } from 'commander';
import { VERSION } from '../client/index.js';
import { helpConfiguration, OUTPUT_CONFIGURATION } from './commander-output.js';
import { addBranchCommands } from './commands/branch.js';
import { addMcpCommand } from './commands/mcp.js';
import { addReviseCommand } from './commands/revise.js';
import { addServiceCommands } from './commands/service.js';
import { addSetUpCommands } from './commands/set-up.js';
import { addStartCommands } from './commands/start.js';
import { addSteeringCommands } from './commands/steer.js';
import { addTakeoverCommand } from './commands/takeover.js';
import { addWatchCommands } from './commands/watch.js';
import { addWhyCommand } from './commands/why.js';
import { addWorkerCommand } from './commands/worker.js';
import { examples } from './help.js';
import { t } from './language.js';

export function createProgram(): Command {
  const program = new Command('swarm')
    .description('Turns the coding agents you already have into a team on one git repository.')
    .version(VERSION)
    .option('-C <dir>', 'use the repository that contains this folder')
    .option('--json', 'print one JSON document on stdout')
    .option('-y, --yes', 'answer yes to every question')
    .configureHelp(helpConfiguration())
    .configureOutput(OUTPUT_CONFIGURATION)
    .showHelpAfterError(t('Add --help to see the usage.'))
    .exitOverride()
    .addHelpText(
      'after',
      [
        examples(
          'swarm demo',
          'swarm submit "add login rate limiting"',
          'swarm diff && swarm apply',
          'swarm submit --help',
        ),
        '',
        t(`RUN is a run's id, the start of an id, or "last".`),
        t('Exit codes: 0 done, 1 the run failed or was cancelled, 2 bad input or set-up, 3 waiting for a person.'),
      ].join('\n'),
    );

  addSetUpCommands(program.commandsGroup('Get started:'));
  addStartCommands(program.commandsGroup('Start work:'));
  addWatchCommands(program.commandsGroup('Watch runs:'));
  addSteeringCommands(program.commandsGroup('Control runs:'));
  addTakeoverCommand(program);
  addBranchCommands(program.commandsGroup('Review and merge:'));
  addReviseCommand(program);
  addWhyCommand(program);
  addServiceCommands(program.commandsGroup('Manage the service:'));
  addWorkerCommand(program);
  addMcpCommand(program);
  return program.helpCommand(true);
}
