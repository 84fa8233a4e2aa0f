import type { Command } from 'commander';
import { count, printable } from '../../core/text.js';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';
import { followRun } from '../show-run.js';
import { isInteractive, type Colors } from '../terminal.js';

export function addBranchCommands(program: Command): void {
  program
    .command('diff')
    .description('show the changes on the team branch that your branch lacks, or the changes that one run landed')
    .argument('[run]')
    .option('--branch <name>', 'the team branch, if it is not swarm/<your branch>')
    .option('--task <id>', 'show only this task of the run (its saved work, if the task has not landed)')
    .option('--stat', 'list the changed files only')
    .addHelpText('after', examples('swarm diff', 'swarm diff last --stat'))
    .action((run: string | undefined, flags: { branch?: string; task?: string; stat?: boolean }, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const diff = await client.diff({ run, ...flags });
        if (diff.patch === '') {
          const nothing = flags.task === undefined ? 'That run landed nothing.' : 'That task has changed nothing.';
          console.error(run ? nothing : `${diff.branch} has no changes that your branch lacks.`);
        }
        // A pipe gets the patch byte for byte, so that it can be applied.
        const patch = diff.patch.replace(/\n$/, '');
        invocation.finish(diff, () => (isInteractive(process.stdout) ? colored(patch, invocation.colors) : [patch]));
      });
    });

  program
    .command('apply')
    .description('merge the team branch into your branch; if your edits conflict, nothing is changed')
    .argument('[run]', "merge this run's team branch")
    .option('--branch <name>', 'the team branch, if it is not swarm/<your branch>')
    .addHelpText('after', examples('swarm apply', 'swarm apply --branch experiments'))
    .action((run: string | undefined, { branch }: { branch?: string }, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const applied = await client.apply({ run, branch });
        invocation.finish(applied, () => [
          applied.commits > 0
            ? `Merged ${count(applied.commits, 'commit')} from ${applied.branch} into ${applied.into}.`
            : `${applied.into} already has everything on ${applied.branch}.`,
        ]);
      });
    });

  program
    .command('revert')
    .description('revert a run on the team branch, with one new commit')
    .argument('<run>')
    .option('--no-checks', 'land the revert without running the checks')
    .addHelpText('after', examples('swarm revert last && swarm apply'))
    .action((run: string, flags: { checks: boolean }, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => followRun(invocation, client, await client.revert(run, flags)));
    });
}

function colored(patch: string, colors: Colors): string[] {
  return printable(patch)
    .split('\n')
    .map((line) => {
      if (/^(commit|diff|\+\+\+|---) /.test(line)) return colors.bold(line);
      return ({ '+': colors.green, '-': colors.red, '@': colors.cyan }[line.charAt(0)] ?? String)(line);
    });
}
