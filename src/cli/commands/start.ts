import { InvalidArgumentError, Option, type Command } from 'commander';
import { UserError } from '../../core/errors.js';
import { priorityOf } from '../../core/scheduling/priority.js';
import { printable } from '../../core/text.js';
import { CALL_CLASSES, type CallClass } from '../../core/turns/call-classes.js';
import { MAX_CANDIDATES } from '../../core/verify/candidate.js';
import { exitCodeOf } from '../exit-codes.js';
import { commaList, examples, priorityFlag, repeated } from '../help.js';
import { Invocation, textFromArguments } from '../invocation.js';
import { followWithProgress } from '../progress.js';
import { followRun, runSummaryLines } from '../show-run.js';
import { printMessage } from '../terminal.js';

interface SubmitFlags {
  plan?: string;
  detach?: boolean;
  priority?: string;
  urgent?: boolean;
  files?: string[];
  agent?: string;
  branch?: string;
  approvePlan?: boolean;
  verify?: boolean;
  bestOf?: number;
  attach?: string[];
  class?: CallClass;
  budget?: string;
}

function candidateCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_CANDIDATES) return Number(text);
  throw new InvalidArgumentError(`Expected a whole number from 1 to ${MAX_CANDIDATES}.`);
}

export function addStartCommands(program: Command): void {
  program
    .command('submit')
    .description('start a run and follow its progress')
    .argument('[text...]', 'the request; - reads it from stdin')
    .option('--plan <file>', 'run the tasks in a YAML or JSON plan file, with no planning meeting')
    .option('--detach', 'print the run and exit without waiting for it')
    .option('--priority <level>', 'high, medium (the default) or low')
    .option('--urgent', 'start immediately, with no planning meeting, and interrupt any work that blocks this run')
    .option('--files <paths...>', 'the files, folders or globs that the run will change', commaList)
    .option('--agent <id>', 'assign the request to this agent, with no meeting')
    .option('--branch <name>', 'land on this branch instead of swarm/<your branch>')
    .option('--approve-plan', 'show the plan, and wait for you to edit and approve it')
    .option('--verify', 'have another agent try each change before it lands, whatever the settings say')
    .option('--no-verify', 'land without that')
    .option('--best-of <n>', 'have this many agents do the work apart, and land the best change', candidateCount)
    .option('--attach <image>', 'show the agents this image; may be repeated', repeated)
    .addOption(classOption())
    .addOption(budgetOption())
    .addHelpText(
      'after',
      examples(
        'swarm submit "add login rate limiting"',
        'swarm submit "fix the typo" --files README.md --agent claude-code-001',
        'swarm submit --plan plan.yaml --detach --json',
        'swarm submit "match this design" --attach design.png --budget 5',
        'swarm submit - < request.md',
      ),
    )
    .action((words: string[], { detach, urgent, priority, plan, attach, ...flags }: SubmitFlags, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const level = priorityOf(priorityFlag(priority), urgent ?? false);
        if (urgent && level !== 'urgent') {
          throw new UserError('--urgent goes with --priority high only.');
        }
        const request = await textFromArguments(words);
        const run = await client.submit({
          ...flags,
          request,
          plan: plan && invocation.locate(plan),
          attach: attach?.map((path) => invocation.locate(path)),
          priority: level,
          despiteFailingChecks: invocation.options.yes,
        });
        printMessage(`Run ${run}`);
        await followRun(invocation, client, run, { detach });
      });
    });

  program
    .command('meet')
    .description('hold one meeting on a question; no code is changed')
    .argument('<question...>', 'the question; - reads it from stdin')
    .option('--agent <ids>', 'the agents that attend, comma-separated; the default is all agents', commaList)
    .addOption(classOption())
    .addOption(budgetOption())
    .addHelpText('after', examples('swarm meet "sessions in Redis or in Postgres?"'))
    .action(
      (
        words: string[],
        { agent, ...flags }: Pick<SubmitFlags, 'class' | 'budget'> & { agent?: string[] },
        command: Command,
      ) => {
        const invocation = new Invocation(command);
        return invocation.withClient(async (client) => {
          const run = await followWithProgress(
            invocation,
            client,
            await client.meet({ ...flags, question: await textFromArguments(words), agents: agent }),
          );
          const meeting = run.meetings.at(-1);
          // The summary of a completed run has the answer.
          const answer =
            meeting?.proposal && meeting.outcome !== 'no_quorum' && run.status !== 'completed'
              ? [printable(meeting.proposal), '']
              : [];
          invocation.finish(
            { ...meeting, run: run.run, error: run.error, usage: run.usage },
            () => [...answer, ...runSummaryLines(invocation, run)],
            exitCodeOf(run.status),
          );
        });
      },
    );

  program
    .command('retry')
    .description('retry the work of a run that did not land')
    .argument('<run>')
    .option('--detach', 'print the run and exit without waiting for it')
    .addHelpText('after', examples('swarm retry last'))
    .action((run: string, flags: { detach?: boolean }, command: Command) => {
      const invocation = new Invocation(command);
      const options = { despiteFailingChecks: invocation.options.yes };
      return invocation.withClient(async (client) =>
        followRun(invocation, client, await client.retry(run, options), flags),
      );
    });
}

function classOption(): Option {
  return new Option('--class <class>', "route all of the run's model calls as this class").choices(CALL_CLASSES);
}

function budgetOption(): Option {
  return new Option('--budget <limits>', 'dollars, or limits such as tokens=2m,task.usd=1');
}
