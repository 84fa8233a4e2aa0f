import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../core/errors.js';
import type { LogEntry } from '../../core/run/log.js';
import { hasEnded, needsPerson } from '../../core/run/state.js';
import { viewOfRun, type RunView } from '../../core/views/run-view.js';
import { markerTime } from '../../state/marker-files.js';
import { RunLog } from '../../state/run-log.js';
import type { Project } from '../project.js';
import { statusOf } from './status.js';

/** Polling files is cheap, but a status costs the service one query for each active task. */
const FILE_POLL_INTERVAL_MS = 30;
const STATUS_POLL_INTERVAL_MS = { afterProgress: 300, otherwise: 2000 };
const MAX_CONSECUTIVE_FAILURES = 5;

export interface FollowOptions {
  /** Called with each log entry. */
  onLog?: (entry: LogEntry) => void;
  /** Called whenever the status may have changed. */
  onStatus?: (run: RunView) => void;
  /** Whether `onLog` also gets what was logged before the latest `swarm retry`. */
  allPasses?: boolean;
  /** Aborting this signal stops following. The run continues. */
  signal?: AbortSignal;
}

/** Resolves when the run has ended or waits for a person. Restarts the service if it dies in the meantime. */
export async function follow(project: Project, run: string, options: FollowOptions): Promise<RunView> {
  const { onLog, onStatus } = options;
  const finished = new AbortController();
  const signal = AbortSignal.any([finished.signal, ...(options.signal ? [options.signal] : [])]);
  const startedAt = Date.now();
  const log = new RunLog(project.state, run);
  let offset = options.allPasses ? 0 : project.records.read(run).logStart;
  const status = { askedAt: 0, dueAt: 0 };

  const readLog = async () => {
    offset = await log.readFrom(offset, (entry) => {
      const mayChangeStatus =
        entry.kind === 'progress' && (onStatus !== undefined || entry.text.startsWith('waiting for a person'));
      if (mayChangeStatus) {
        status.dueAt = Math.min(status.dueAt, status.askedAt + STATUS_POLL_INTERVAL_MS.afterProgress);
      }
      onLog?.(entry);
    });
  };

  /** A query can take seconds, especially to a workflow that is closing, so the files are polled in parallel. */
  async function pollFiles(finalStatus: Promise<RunView>): Promise<RunView> {
    for (let answer: RunView | undefined; ;) {
      const record = project.records.read(run);
      await readLog();
      if (hasEnded(record)) return viewOfRun(record);
      if (answer) return answer;
      if ((markerTime(project.state, 'down') ?? 0) > startedAt) {
        throw new UserError(
          `The service was stopped. The run's work is saved, and the run resumes with \`swarm wait ${run}\`.`,
        );
      }
      answer = await Promise.race([finalStatus, sleep(FILE_POLL_INTERVAL_MS, undefined, { signal })]);
    }
  }

  async function pollStatus(): Promise<RunView> {
    for (let failures = 0; ;) {
      while (Date.now() < status.dueAt) await sleep(FILE_POLL_INTERVAL_MS, undefined, { signal });
      Object.assign(status, { askedAt: Date.now(), dueAt: Date.now() + STATUS_POLL_INTERVAL_MS.otherwise });
      const view = await statusOf(project, project.records.read(run), signal).catch((error: unknown) => {
        if (signal.aborted || error instanceof UserError || ++failures >= MAX_CONSECUTIVE_FAILURES) throw error;
      });
      signal.throwIfAborted();
      if (view && (hasEnded(view) || needsPerson(view))) return view;
      if (view) {
        failures = 0;
        onStatus?.(view);
      } else status.dueAt = 0;
    }
  }

  const finalStatus = pollStatus();
  finalStatus.catch(() => undefined);
  return pollFiles(finalStatus).finally(() => finished.abort());
}
