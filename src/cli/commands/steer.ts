import { join } from 'node:path';
import { Argument, Option, type Command } from 'commander';
import { execa } from 'execa';
import type { SwarmClient } from '../../client/swarm-client.js';
import { UserError } from '../../core/errors.js';
import { list } from '../../core/text.js';
import type { RunView } from '../../core/views/run-view.js';
import { examples, priorityFlag } from '../help.js';
import { Invocation, textFromArguments } from '../invocation.js';
import { showRun } from '../show-run.js';

interface Flags {
  as?: string;
  priority?: string;
  plan?: string;
  edit?: boolean;
  budget?: string;
}
type Steer = (client: SwarmClient, run: string, text: string, flags: Flags, invocation: Invocation) => Promise<RunView>;

const AS = ['--as <name>', "your name; the default is git's user.name"] as const;

export function addSteeringCommands(program: Command): void {
  const add = (name: string, description: string, example: string, steer: Steer) =>
    program
      .command(name)
      .description(description)
      .addArgument(name === 'approve' ? new Argument('[run]', 'the run').default('last') : new Argument('<run>'))
      .addHelpText('after', examples(example))
      .action(function () {
        const [run = 'last', ...words] = this.args;
        const invocation = new Invocation(this);
        return invocation.withClient(async (client) =>
          showRun(invocation, await steer(client, run, words.join(' '), this.opts(), invocation)),
        );
      });

  addMeetingCommands(program);
  add(
    'approve',
    'approve what a run is waiting on: a plan, a stage, or the draft of a meeting that could not agree',
    'swarm approve last --edit',
    approve,
  )
    .argument('[words...]', 'your decision or reason, which is passed to the agents')
    .option('--edit', 'open the plan in your editor first')
    .addOption(new Option('--plan <file>', 'run this plan instead of the proposed plan').conflicts('edit'))
    .option(...AS);
  add(
    'reject',
    'reject what a run is waiting on',
    'swarm reject last "the plan is too large"',
    (client, run, text, flags) => client.reject(run, text, { from: flags.as }),
  )
    .argument('[reason...]', 'your reason, which is passed to the next plan')
    .option(...AS);
  add('answer', "answer an agent's question", 'swarm answer last "per account"', async (client, run, text, flags) =>
    client.answer(run, await textFromArguments([text]), { from: flags.as }),
  )
    .argument('<text...>', 'your answer; - reads it from stdin')
    .option(...AS);
  add('pause', 'pause a run: current turns finish, and no new turn starts', 'swarm pause last', (client, run) =>
    client.pause(run),
  );
  add(
    'resume',
    'resume a run that is paused, has used up its budget, or waits for a quota that has reset early',
    'swarm resume last --budget 10',
    (client, run, _, { budget }) => client.resume(run, { budget }),
  ).option('--budget <limits>', 'the new total for the limit that was reached, or limits such as usd=10,tokens=2m');
  add('cancel', 'stop a run; landed work stays, and other work is saved', 'swarm cancel last', (client, run) =>
    client.cancel(run),
  );
}

const approve: Steer = async (client, run, text, { as: from, edit, plan }, invocation) => {
  if (edit) {
    const file = (await client.status(run)).needs?.plan_file;
    if (!file) throw new UserError(`Run ${client.resolve(run)} is not waiting on a plan.`);
    const editor = [process.env.VISUAL, process.env.EDITOR].find(Boolean) ?? 'vi';
    // As with git, the variable may include arguments. The editor writes to stderr, to keep the JSON on stdout clean.
    const { failed } = await execa('/bin/sh', ['-c', `${editor} "$1"`, 'sh', join(client.root, file)], {
      stdio: [0, 2, 2],
      reject: false,
    });
    if (failed) {
      throw new UserError(`Nothing was approved, since ${editor} failed. Edit ${file}, and approve without --edit.`);
    }
  }
  return client.approve(run, text, { from, plan: plan && invocation.locate(plan) });
};

function addMeetingCommands(program: Command): void {
  program
    .command('comment')
    .description("send a comment to a meeting, or to a run's meetings and agents")
    .argument('<to>', "a run, or a meeting's name or id")
    .argument('<text...>', 'the comment; - reads it from stdin')
    .option('--priority <level>', 'high makes the comment an objection that the next round must answer')
    .option(...AS)
    .addHelpText(
      'after',
      examples('swarm comment last "use SQLite" --priority high', 'swarm comment planning "keep the API as it is"'),
    )
    .action((to: string, words: string[], { as: from, priority }: Flags, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const options = { from, blocking: ['high', 'urgent'].includes(priorityFlag(priority) ?? '') };
        const text = await textFromArguments(words);
        if (!(await client.namesMeeting(to))) {
          const run = await client.comment(to, text, options);
          invocation.tell(run, () => [
            `Sent to ${run.run}. Its agents get the comment before their work lands.`,
            `To see whether it was heard: ${invocation.suggest(`status ${run.run}`)}`,
          ]);
          return;
        }
        const delivery = await client.commentOnMeeting(to, text, options);
        const { delivered_to: recipients } = delivery;
        invocation.tell(delivery, () => [
          recipients.length > 0 ? `Sent to ${list(recipients)}.` : `The comment waits for the next ${to} meeting.`,
        ]);
      });
    });

  program
    .command('arrive')
    .description('join a meeting that is waiting for you as its guest')
    .argument('<meeting>', "the meeting's name or id, or its run")
    .option('--as <guest>', 'your guest name, if the meeting waits for several guests')
    .addHelpText('after', examples('swarm arrive design_review --as user001'))
    .action((meeting: string, { as: guest }: Flags, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const arrival = await client.arrive(meeting, { guest });
        invocation.tell(arrival, () => [
          `${arrival.guest} has arrived at ${arrival.meeting}.`,
          `Next: ${invocation.suggest(`wait ${arrival.run}`)}`,
        ]);
      });
    });
}
