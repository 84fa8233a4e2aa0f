import { Option, type Command } from 'commander';
import type { RunView, SwarmClient } from '../../client/index.js';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';
import { showRun } from '../show-run.js';

type Steer = (client: SwarmClient, run: string, text: string, command: Command) => Promise<RunView>;

export function addSteeringCommands(program: Command): void {
  const add = (name: string, description: string, example: string, steer: Steer) =>
    program
      .command(name)
      .description(description)
      .argument('<run>')
      .addHelpText('after', examples(example))
      .action(function () {
        const [run = '', ...words] = this.args;
        const invocation = new Invocation(this);
        return invocation.withClient(async (client) =>
          showRun(invocation, await steer(client, run, words.join(' '), this)),
        );
      });

  add('cancel', 'stop a run; what has landed stays, and other work is saved', 'swarm cancel last', (client, run) =>
    client.cancel(run),
  );

  add(
    'comment',
    "speak to a run's meetings, and to its tasks that have not started",
    'swarm comment last "use SQLite" --priority high',
    (client, run, text, command) =>
      client.comment(run, text, { blocking: command.getOptionValue('priority') === 'high' }),
  )
    .argument('<text...>')
    .addOption(
      new Option('--priority <level>', 'high makes it an objection that the next round must answer').choices([
        'high',
        'medium',
        'normal',
        'low',
      ]),
    );

  add(
    'approve',
    'accept the plan, or the draft of a meeting that could not agree',
    'swarm approve last',
    (client, run, text) => client.approve(run, text),
  ).argument('[reason...]');

  add(
    'reject',
    'refuse the plan or draft that a run is waiting on',
    'swarm reject last "too much at once"',
    (client, run, text) => client.reject(run, text),
  ).argument('[reason...]');

  add('pause', "let a run's agents finish their turns, and start no more", 'swarm pause last', (client, run) =>
    client.pause(run),
  );
  add(
    'resume',
    'go on after a pause, at a budget, or when a quota is back early',
    'swarm resume last --budget 10',
    (client, run, _, command) => client.resume(run, command.opts<{ budget?: string }>()),
  ).option('--budget <limits>', 'the new total of the limit that was reached, or limits such as usd=10,tokens=2m');
}
