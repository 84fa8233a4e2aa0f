import type { Command } from 'commander';
import type { Applied, Discarded } from '../../client/index.js';
import { count, printable } from '../../core/text.js';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';
import { showInPager } from '../pager.js';
import { followRun } from '../show-run.js';
import { isInteractive, printMessage, type Colors } from '../terminal.js';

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
          printMessage(run ? nothing : `${diff.branch} has no changes that your branch lacks.`);
        }
        // A pipe gets the patch byte for byte, so that it can be applied.
        const patch = diff.patch.replace(/\n$/, '');
        const isForPerson = patch !== '' && isInteractive(process.stdout) && !invocation.options.json;
        const text = isForPerson ? colored(patch, invocation.colors).join('\n') : patch;
        if (!isForPerson || !(await showInPager(text, client.root))) invocation.finishUnwrapped(diff, () => [text]);
      });
    });

  program
    .command('apply')
    .description('merge the team branch into your branch; if your edits conflict, nothing is changed')
    .argument('[run]', "merge this run's team branch")
    .option('--branch <name>', 'the team branch, if it is not swarm/<your branch>')
    .option('--only', "take this run's work and no other's")
    .addHelpText('after', examples('swarm apply', 'swarm apply last --only', 'swarm apply --branch experiments'))
    .action((run: string | undefined, { branch, only }: { branch?: string; only?: boolean }, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const id = run === undefined ? undefined : client.resolve(run);
        const applied = await client.apply({ run: id, branch, only });
        invocation.tell(applied, () => describeApplied(applied, id, only));
      });
    });

  program
    .command('discard')
    .description("take a run's unapplied work off the team branch, and keep it on a ref")
    .argument('<run>')
    .addHelpText('after', examples('swarm discard last'))
    .action((run: string, _flags: unknown, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const discarded = await client.discard(run);
        invocation.tell(discarded, () => describeDiscarded(discarded));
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

function describeApplied({ branch, into, commits, runs }: Applied, run: string | undefined, only = false): string[] {
  if (only && run !== undefined) {
    return [
      commits > 0
        ? `Applied ${count(commits, 'commit')} of run ${run} to ${into}.`
        : `${branch} has no work of run ${run} that ${into} lacks.`,
    ];
  }
  if (commits === 0) return [`${into} already has everything on ${branch}.`];
  const merged = `Merged ${count(commits, 'commit')} from ${branch} into ${into}.`;
  const others = runs.filter((other) => other !== run);
  if (others.length === 0 || (run === undefined && runs.length === 1)) return [merged];
  const names = printable(others.join(', '));
  return run === undefined
    ? [merged, `That is the work of ${count(others.length, 'run')}: ${names}.`]
    : [
        merged,
        `The work of ${count(others.length, 'other run')} came along: ${names}. To take one run alone, use --only.`,
      ];
}

function describeDiscarded({ run, branch, commits, ref }: Discarded): string[] {
  if (commits === 0) return [`Run ${run} is already discarded. Its work is kept on ${ref}.`];
  return [
    `Took ${count(commits, 'commit')} of run ${run} off ${branch}.`,
    `To get the work back, run \`git cherry-pick ${commits === 1 ? ref : `${ref}~${commits}..${ref}`}\`.`,
  ];
}

function colored(patch: string, colors: Colors): string[] {
  return printable(patch)
    .split('\n')
    .map((line) => {
      if (/^(commit|diff|\+\+\+|---) /.test(line)) return colors.bold(line);
      return ({ '+': colors.green, '-': colors.red, '@': colors.cyan }[line.charAt(0)] ?? String)(line);
    });
}
