import type { Command } from 'commander';
import { createDemo, doctor } from '../../client/index.js';
import { hasEnded } from '../../core/run/state.js';
import { printable } from '../../core/text.js';
import { EXIT, exitCodeOf } from '../exit-codes.js';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';
import { t } from '../language.js';
import { followWithProgress } from '../progress.js';
import { renderFindings } from '../render/findings.js';
import { runSummaryLines } from '../show-run.js';
import { columns, printMessage } from '../terminal.js';

const WORTH_COMMITTING =
  'What git shows in .doc/ is worth committing: the settings, and the minutes, decisions and report of each run.';

export function addSetUpCommands(program: Command): void {
  program
    .command('demo')
    .description('copy an example project and run a request on it with scripted agents')
    .argument('[dir]', 'a new folder for the project; the default is a temporary folder')
    .option('--live', 'use your own agents instead, at their usual cost')
    .addHelpText('after', examples('swarm demo', 'swarm demo ~/swarm-demo --live'))
    .action(runDemo);

  program
    .command('init')
    .description('find your agents and test command, and write .doc/swarm.yaml')
    .addHelpText('after', examples('swarm init', 'swarm -C ~/code/shop init'))
    .action((_: unknown, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const result = await client.init();
        const rows = [
          [t('Agents'), result.agents.map(({ id, adapter }) => `${id} (${adapter})`).join(', ')],
          [t('Setup'), printable(result.setup.join('; ')) || t('none')],
          [
            t('Checks'),
            printable(result.checks.join('; ')) ||
              t(`none found; add them to ${result.settings}, or work can land untested`),
          ],
        ];
        invocation.finish(result, () => [
          ...renderFindings(result.findings, invocation.colors),
          '',
          t(result.created ? `Wrote ${result.settings}.` : `${result.settings} exists, and was left as it is.`),
          ...columns(rows, '  '),
          t(WORTH_COMMITTING),
          t(`Next: ${invocation.suggest(`submit "${t('what you want')}"`)}`),
        ]);
      });
    });

  program
    .command('doctor')
    .description('check everything that a run needs, without calling a model')
    .addHelpText('after', examples('swarm doctor'))
    .action(async (_: unknown, command: Command) => {
      const invocation = new Invocation(command);
      const findings = await doctor(invocation.options.C, invocation.options);
      const ok = findings.every(({ status }) => status !== 'problem');
      invocation.finish(
        { ok, findings },
        () => renderFindings(findings, invocation.colors),
        ok ? EXIT.done : EXIT.badInput,
      );
    });
}

async function runDemo(directory: string | undefined, { live }: { live?: boolean }, command: Command): Promise<void> {
  const { repository, request } = await createDemo({ directory, live });
  printMessage(`Copied an example project to ${repository}`);
  printMessage(
    live
      ? 'Your own agents will do the work, at their usual cost.'
      : 'The agents are scripted: no model is called. Temporal, git, the leases and the tests are real.',
  );
  console.error(`\n$ swarm submit "${request}"`);

  // The settings are Swarm's own example, so there is nothing to confirm.
  const invocation = new Invocation(command, { C: repository, yes: true });
  await invocation.withClient(async (client) => {
    const run = await followWithProgress(invocation, client, await client.submit({ request }));
    if (hasEnded(run)) await client.down();
    const more = [
      '',
      t(WORTH_COMMITTING),
      t(`Paths are in ${repository}. To see the run in your browser: ${invocation.suggest('ui')}`),
    ];
    invocation.finish(
      { ...run, repository },
      () => [...runSummaryLines(invocation, run), ...more],
      exitCodeOf(run.status),
    );
  });
}
