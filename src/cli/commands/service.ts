import type { Command } from 'commander';
import { count, list } from '../../core/text.js';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';
import { t } from '../language.js';
import { columns } from '../terminal.js';

export function addServiceCommands(program: Command): void {
  program
    .command('up')
    .description('start the service, keep it running, and print its addresses')
    .addHelpText('after', examples('swarm up', 'TEMPORAL_ADDRESS=127.0.0.1:7233 swarm up'))
    .action((_: unknown, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const service = await client.up();
        invocation.finish(service, () => [
          t(`The service is running (pid ${service.pids.service}) until ${invocation.suggest('down')}.`),
          ...columns(
            [
              [t('Web app and API'), t(`${service.url} (${invocation.suggest('ui')} signs you in)`)],
              ['Temporal', service.temporal_address],
              ...(service.temporal_ui ? [[t("Temporal's Web UI"), service.temporal_ui]] : []),
            ],
            '  ',
          ),
        ]);
      });
    });

  program
    .command('ui')
    .description('open the web app in your browser, signed in')
    .option('--no-open', 'only print the link')
    .addHelpText('after', examples('swarm ui', 'swarm ui --no-open'))
    .action(({ open }: { open: boolean }, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const service = await client.ui();
        if (open && !invocation.options.json) await openInBrowser(await client.signInLink());
        invocation.tell(service, () => ['This link signs you in, so keep it to yourself:', `  ${service.link}`]);
      });
    });

  program
    .command('down')
    .description('stop the service; unfinished runs resume when the service next starts')
    .addHelpText('after', examples('swarm down'))
    .action((_: unknown, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const result = await client.down();
        invocation.tell(result, () => [
          result.stopped ? 'The service has stopped.' : 'The service was not running.',
          ...(result.unfinished.length > 0
            ? [`Unfinished runs, which resume with the next command that needs the service: ${list(result.unfinished)}`]
            : []),
        ]);
      });
    });

  program
    .command('clean')
    .description('remove the worktrees that no run is using')
    .option('--all', 'also remove the records and logs of ended runs, and, after asking, their unlanded work')
    .addHelpText('after', examples('swarm clean', 'swarm clean --all --yes'))
    .action((flags: { all?: boolean }, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const cleaned = await client.clean(flags);
        const more = flags.all
          ? `, ${count(cleaned.runs, 'run')} and ${count(cleaned.deleted_refs.length, 'ref')}`
          : '';
        invocation.tell(cleaned, () => [
          `Removed ${count(cleaned.worktrees, 'worktree')}${more}.`,
          ...(cleaned.kept_refs.length > 0
            ? [`Kept work that never landed (--all deletes it): ${list(cleaned.kept_refs)}`]
            : []),
        ]);
      });
    });
}

/** Failures are ignored: without a browser, the user can still use the printed link. */
async function openInBrowser(url: string): Promise<void> {
  const { default: open } = await import('open');
  const name = process.env.BROWSER;
  await open(url, name ? { app: { name } } : {}).catch(() => undefined);
}
