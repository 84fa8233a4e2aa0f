import { failureOf } from '../agents/adapter.js';
import type { SwarmEvent } from '../core/run/events.js';
import { hasEnded } from '../core/run/state.js';
import type { Settings } from '../core/settings/settings.js';
import { clip, code } from '../core/text.js';
import type { RunView } from '../core/views/run-view.js';
import { withEnvironment } from '../environment/current.js';
import { inShell } from '../environment/shell.js';
import { Secrets } from '../models/secrets.js';
import type { Supervisor } from '../process/supervisor.js';
import { RunEnvironments } from '../state/run-environments.js';
import { RunLog } from '../state/run-log.js';
import { RunRecords } from '../state/run-records.js';
import type { StateFolder } from '../state/state-folder.js';
import type { StatusWriter } from '../status/status-writer.js';

/** Runs the hooks that are due, in order. Each starts once. Hooks that a stop prevented run at the next start. */
export async function runDueHooks(
  state: StateFolder,
  supervisor: Supervisor,
  statusWriter: StatusWriter,
): Promise<void> {
  if (!statusWriter.hasRead) return;
  const { journal } = statusWriter;
  const { contents } = journal;
  for (const event of contents.events.filter(({ seq }) => seq > contents.hookedUpTo)) {
    const run = statusWriter.runs.find((each) => each.run === event.run);
    if (run && (event.type === 'needs_person' || event.type === 'run_ended')) {
      const [records, environments] = [new RunRecords(state), new RunEnvironments(state)];
      const settings = records.settings(run.run);
      for (const command of settings.hooks[event.type].slice(contents.hooksBegun)) {
        contents.hooksBegun++;
        // The hook must run even if the disk is full, because a person needs to know of that.
        await journal.save().catch(() => undefined);
        await withEnvironment(environments.of(run.run), () =>
          runHook(state, supervisor, command, { event, run, settings }),
        );
      }
      if (event.type === 'run_ended') {
        // A retry may have started the next pass already.
        const record = records.read(run.run);
        environments.forget(run.run, record.context.pass - (hasEnded(record) ? 0 : 1));
      }
    }
    Object.assign(contents, { hookedUpTo: event.seq, hooksBegun: 0 });
  }
}

async function runHook(
  state: StateFolder,
  supervisor: Supervisor,
  command: string,
  { event, run, settings }: { event: SwarmEvent; run: RunView; settings: Settings },
): Promise<void> {
  const log = new RunLog(state, run.run);
  const output = log.output('hook', new Secrets(settings).redact);
  const exit = await supervisor.run({
    command: inShell(command),
    cwd: state.repositoryRoot,
    env: { SWARM_EVENT: event.type, SWARM_RUN: run.run },
    input: `${JSON.stringify({ ...event, status: run })}\n`,
    limits: { totalMs: settings.limits.hook },
    signal: new AbortController().signal,
    onOutput: output.write,
  });
  output.close();
  if (failureOf(exit, '')) log.step('hook', `${code(clip(command, 200))} ${exit.reason}`);
}
