import type { Command } from 'commander';
import { withOverview } from '../../client/query/overview.js';
import { matchesFilter, type LogEntry } from '../../core/run/log.js';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';
import { t } from '../language.js';
import { renderLogEntry } from '../render/log.js';
import { renderOverview } from '../render/overview.js';
import { renderRuns } from '../render/run.js';
import { followRun, runSummaryLines } from '../show-run.js';

export function addWatchCommands(program: Command): void {
  program
    .command('status')
    .description('show all runs, or one run with its tasks and what it is waiting for')
    .argument('[run]')
    .addHelpText('after', examples('swarm status', 'swarm status last --json'))
    .action((run: string | undefined, _: unknown, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        const overview = await client.overview();
        if (run !== undefined) {
          const view = await client.status(run);
          invocation.finish(withOverview(view, overview), () => [
            ...runSummaryLines(invocation, view),
            ...renderOverview({ ...overview, inbox: [] }, invocation.colors),
          ]);
          return;
        }
        const runs = await client.runs();
        const none = t(`No runs yet. Start one: ${invocation.suggest(`submit "${t('what you want')}"`)}`);
        invocation.finish({ runs, ...overview }, () => [
          ...(runs.length > 0 ? renderRuns(runs, invocation.colors) : [none]),
          ...renderOverview(overview, invocation.colors),
        ]);
      });
    });

  program
    .command('wait')
    .description('follow a run until it ends or needs a person')
    .argument('[run]', 'the run', 'last')
    .addHelpText('after', examples('swarm wait last && swarm apply'))
    .action((run: string, _: unknown, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient((client) => followRun(invocation, client, client.resolve(run)));
    });

  program
    .command('logs')
    .description("stream a run's steps, and the output of its agents and checks")
    .argument('[run]', 'the run', 'last')
    .option('--task <id>', 'show only this task')
    .option('--calls', 'show only which route answered each model call, and why other routes did not')
    .option('--no-follow', 'print the log so far, and do not wait for more')
    .addHelpText('after', examples('swarm logs last', 'swarm logs last --task api --no-follow'))
    .action(
      (run: string, { task, calls, follow }: { task?: string; calls?: boolean; follow: boolean }, command: Command) => {
        const invocation = new Invocation(command);
        return invocation.withClient(async (client) => {
          const entries: LogEntry[] = [];
          const onLog = (entry: LogEntry) => {
            if (!matchesFilter(entry, { task })) return;
            if (calls && !entry.call) return;
            if (invocation.options.json) entries.push(entry);
            else console.log(renderLogEntry(entry, process.stdout));
          };
          const id = client.resolve(run);
          await (follow ? client.wait(id, { onLog, allPasses: true }) : client.logs(id, onLog));
          invocation.finish({ run: id, entries }, () => []);
        });
      },
    );
}
