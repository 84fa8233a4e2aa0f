import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../core/errors.js';
import type { LogEntry } from '../../core/run/log.js';
import { hasEnded, needsPerson } from '../../core/run/state.js';
import { viewOfRun, type RunView } from '../../core/views/run-view.js';
import { markerTime } from '../../state/marker-files.js';
import { RunLog } from '../../state/run-log.js';
import type { Project } from '../project.js';
import { statusOf } from './status.js';

/** Files are cheap to look at; a status costs the service a query for each task at work. */
const READ_EVERY_MS = 30;
const STATUS_EVERY_MS = { afterProgress: 300, otherwise: 2000 };
const MAX_FAILURES_IN_A_ROW = 5;

export interface FollowOptions {
  onLog?: (entry: LogEntry) => void;
  /** Called whenever the status may have changed. */
  onStatus?: (run: RunView) => void;
  /** Whether `onLog` also gets what was logged before the latest `swarm retry`. */
  allPasses?: boolean;
  /** Stops following. The run goes on. */
  signal?: AbortSignal;
}

/** Resolves when the run has ended or waits for a person. If the service dies meanwhile, it is started again. */
export async function follow(project: Project, run: string, options: FollowOptions): Promise<RunView> {
  const { onLog, onStatus } = options;
  const over = new AbortController();
  const signal = AbortSignal.any([over.signal, ...(options.signal ? [options.signal] : [])]);
  const began = Date.now();
  const log = new RunLog(project.state, run);
  let offset = options.allPasses ? 0 : project.records.read(run).logStart;
  const status = { askedAt: 0, dueAt: 0 };

  const readLog = async () => {
    offset = await log.readFrom(offset, (entry) => {
      const mayMatter =
        entry.kind === 'progress' && (onStatus !== undefined || entry.text.startsWith('waiting for a person'));
      if (mayMatter) status.dueAt = Math.min(status.dueAt, status.askedAt + STATUS_EVERY_MS.afterProgress);
      onLog?.(entry);
    });
  };

  /** A query can take seconds, above all to a workflow that is just closing, so this goes on meanwhile. */
  async function readFiles(asking: Promise<RunView>): Promise<RunView> {
    for (let answer: RunView | undefined; ;) {
      const record = project.records.read(run);
      await readLog();
      if (hasEnded(record)) return viewOfRun(record);
      if (answer) return answer;
      if ((markerTime(project.state, 'down') ?? 0) > began) {
        throw new UserError(
          `The service was stopped. The run's work is saved, and it goes on with \`swarm wait ${run}\`.`,
        );
      }
      answer = await Promise.race([asking, sleep(READ_EVERY_MS, undefined, { signal })]);
    }
  }

  async function askUntilItRests(): Promise<RunView> {
    for (let failures = 0; ;) {
      while (Date.now() < status.dueAt) await sleep(READ_EVERY_MS, undefined, { signal });
      Object.assign(status, { askedAt: Date.now(), dueAt: Date.now() + STATUS_EVERY_MS.otherwise });
      const view = await statusOf(project, project.records.read(run), signal).catch((error: unknown) => {
        if (signal.aborted || error instanceof UserError || ++failures >= MAX_FAILURES_IN_A_ROW) throw error;
      });
      signal.throwIfAborted();
      if (view && (hasEnded(view) || needsPerson(view))) return view;
      if (view) {
        failures = 0;
        onStatus?.(view);
      } else status.dueAt = 0;
    }
  }

  const asking = askUntilItRests();
  asking.catch(() => undefined);
  return readFiles(asking).finally(() => over.abort());
}
