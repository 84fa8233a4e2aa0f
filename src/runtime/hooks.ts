import { failureOf } from '../agents/adapter.js';
import type { Supervisor } from '../agents/process/supervisor.js';
import { clip, code } from '../core/text.js';
import { Secrets } from '../models/secrets.js';
import { RunLog } from '../store/run-log.js';
import { RunRecords } from '../store/run-records.js';
import type { StateFolder } from '../store/state-folder.js';
import type { Scribe } from './scribe.js';

/** Runs the hooks of the events that have had none yet, in order. Each is started once, also across restarts. */
export async function runDueHooks(state: StateFolder, supervisor: Supervisor, scribe: Scribe): Promise<void> {
  const { journal } = scribe;
  for (const event of journal.contents.events.filter(({ seq }) => seq > journal.contents.hookedUpTo)) {
    journal.contents.hookedUpTo = event.seq;
    const run = scribe.runs.find((each) => each.run === event.run);
    if (!run || (event.type !== 'needs_person' && event.type !== 'run_ended')) continue;
    // A person must hear of a full disk too.
    await journal.save().catch(() => undefined);
    const settings = new RunRecords(state).settings(run.run);
    const log = new RunLog(state, run.run);
    for (const command of settings.hooks[event.type]) {
      const output = log.output('hook', new Secrets(settings).redact);
      const ending = await supervisor.run({
        command: ['/bin/sh', '-c', command],
        cwd: state.repositoryRoot,
        env: { SWARM_EVENT: event.type, SWARM_RUN: run.run },
        input: `${JSON.stringify({ ...event, status: run })}\n`,
        limits: { totalMs: settings.limits.hook },
        signal: new AbortController().signal,
        onOutput: output.write,
      });
      output.close();
      if (failureOf(ending, '')) log.note('hook', `${code(clip(command, 200))} ${ending.reason}`);
    }
  }
}
